import { approve } from "../../moderation/approve.ts";
import type { Handler } from "../handler.ts";
import { wordingIn } from "./submission-view.ts";
import { takeDecision } from "./take-decision.ts";

export const approveButton: Handler = takeDecision((visit, actor, known, form) => {
  const edits = { ...wordingIn(form), path: form.get("path") ?? undefined };
  return approve(visit, actor, [
    {
      id: known.id,
      known,
      edits,
      revision: Number(form.get("revision")),
      reply: form.get("reply") ?? undefined,
    },
  ]);
});
