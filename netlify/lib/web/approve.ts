import { approve } from "../moderation/approve.ts";
import { ahead } from "../moderation/effort.ts";
import { readPosts } from "../moderation/site.ts";
import { decisionAt } from "./decide.ts";
import type { Handler } from "./handler.ts";
import { wordingIn } from "./submission-view.ts";

const decide = decisionAt("/postbag/approve", (visit, actor, known, form) => {
  const edits = { ...wordingIn(form), path: form.get("path") ?? undefined };
  return approve(visit, actor, [
    { id: known.id, known, edits, reply: form.get("reply") ?? undefined },
  ]);
});

export const approveForm: Handler = (request, visit) => {
  // It arrives while the token is being checked.
  void ahead(readPosts(visit));
  return decide(request, visit);
};
