import { approve } from "../moderation/approve.ts";
import { decisionAt } from "./decide.ts";
import type { Handler } from "./handler.ts";
import { wordingIn } from "./submission-view.ts";

export const approveForm: Handler = decisionAt("/postbag/approve", (visit, actor, id, form) => {
  const edits = { ...wordingIn(form), path: form.get("path") ?? undefined };
  return approve(visit, actor, [{ id, edits, reply: form.get("reply") ?? undefined }]);
});
