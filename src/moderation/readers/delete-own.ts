import { decisionBy, erased, isTakenDown, toTakenDown } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { submissions } from "../../store/submissions.ts";
import { newClaim, acquireClaim } from "../claims.ts";
import { actingAsWriter, logDecision } from "../log.ts";
import { remove } from "../remove.ts";
import { updateSubmission } from "../update-submission.ts";
import { recordDeletion, type Proof } from "./tickets.ts";

/** A writer deletes their comment and its edits. If it has not arrived yet, it is dropped when it does. */
export async function deleteOwn(services: Services, proof: Proof): Promise<void> {
  for (const id of await recordDeletion(services.store, proof))
    await deleteSubmission(services, id);
}

async function deleteSubmission(services: Services, id: string): Promise<void> {
  const takeDown = toTakenDown(decisionBy({ kind: "writer" }));
  // If the submission is not stored yet, a deleted one is stored under its id, so that it is dropped when it comes.
  const { value: stored } = await submissions.update(services.store, id, (known) =>
    known ? undefined : takeDown(erased({ id, status: "waiting", sentAt: Date.now() })),
  );
  if (!stored || isTakenDown(stored)) return;
  // A claim means that an approval may be writing the comment to a thread file. The writer claims that same
  // file, so that no later approval chooses another, and then puts a removal marker into it.
  const claim = stored.claims.at(-1);
  const seen = claim
    ? await acquireClaim(services, stored, newClaim({ kind: "writer" }, claim))
    : stored;
  const path = pathInGit(seen);
  if (path) await deletePublished(services, path, commentIdOf(seen));
  const { submission, changed } = await updateSubmission(services, seen, (latest) =>
    pathInGit(latest) === path ? takeDown(latest) : undefined,
  );
  // An approval began in between, so start again.
  if (!isTakenDown(submission)) return deleteSubmission(services, id);
  if (changed && !path && !seen.replaces)
    await logDecision(actingAsWriter(services), "removed", seen);
}

/** The key of the post on which an approval has published it, or may have. */
function pathInGit({ status, path, claims }: Submission): string | undefined {
  return status === "approved" ? path : claims.at(-1)?.path;
}

export async function deletePublished(
  services: Services,
  path: string,
  commentId: string,
): Promise<void> {
  const location = await findComment(services, path, commentId);
  const { storeError } = await remove(actingAsWriter(services), location);
  if (storeError) throw new Refusal("notChanged", 503);
}
