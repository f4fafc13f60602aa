import {
  decisionBy,
  erased,
  isTakenDown,
  toTakenDown,
  wasLost,
} from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { submissions } from "../../store/submissions.ts";
import { newClaim, acquireClaim } from "../claims.ts";
import { actingAsWriter, logDecision } from "../log.ts";
import { originOf } from "../origins.ts";
import { remove } from "../remove.ts";
import { updateSubmission } from "../update-submission.ts";
import { recordDeletion, type Proof } from "./tickets.ts";

/** Deletes a comment and its edits at its writer's request. One that has not arrived yet is dropped on arrival. */
export async function deleteOwn(services: Services, proof: Proof): Promise<void> {
  for (const id of await recordDeletion(services.store, proof))
    await deleteSubmission(services, id);
}

async function deleteSubmission(services: Services, id: string): Promise<void> {
  const takeDown = toTakenDown(decisionBy({ kind: "writer" }));
  // If the submission is not stored yet, a tombstone is stored under its id, so that it is dropped on arrival.
  const { value: original } = await submissions.update(services.store, id, (existing) =>
    existing ? undefined : takeDown(erased({ id, status: "waiting", sentAt: Date.now() })),
  );
  if (!original) return;
  if (isTakenDown(original)) return deleteAgain(services, original);
  // A claim notes that an approval may be adding the comment to a thread file, so that file must get a removal marker.
  // A moderator can approve onto another post, so the deletion adds a claim on the same file, which rules that out.
  // Claims are not exclusive, and end when the submission is taken down.
  const claim = original.claims.at(-1);
  const submission = claim
    ? await acquireClaim(services, original, newClaim({ kind: "writer" }, claim))
    : original;
  const path = pathInGit(submission);
  if (path) await deletePublished(services, path, commentIdOf(submission));
  const result = await updateSubmission(services, submission, (latest) =>
    // Only if no approval has begun, or has chosen another post, since `path` was read.
    pathInGit(latest) === path ? takeDown(latest) : undefined,
  );
  // If it is still not deleted, an approval began in between, so start again.
  if (!isTakenDown(result.submission)) return deleteSubmission(services, id);
  // `deletePublished` logs a removal from git, and an edit gets no log entry of its own.
  const needsLogEntry = result.changed && !path && !submission.replaces;
  if (needsLogEntry) await logDecision(actingAsWriter(services), "removed", submission);
}

/** The store says that the comment is gone. If it was ever approved, the owner may have put it back into git. */
async function deleteAgain(services: Services, submission: Submission): Promise<void> {
  const { post, replaces } = submission;
  const commentId = commentIdOf(submission);
  if (post && !replaces && (await originOf(services.store, commentId)).reader)
    await deletePublished(services, post.path, commentId);
}

/** The path of the post on which an approval has published the submission, or may have. */
function pathInGit(submission: Submission): string | undefined {
  const { status, path, claims } = submission;
  return claims.at(-1)?.path ?? (status === "approved" || wasLost(submission) ? path : undefined);
}

/** Removes a comment from git in its writer's name. Throws if the store could not record that. */
export async function deletePublished(
  services: Services,
  path: string,
  commentId: string,
): Promise<void> {
  const location = await findComment(services, path, commentId);
  const { storeError } = await remove(actingAsWriter(services), location);
  if (storeError) throw new Refusal("notChanged", 503);
}
