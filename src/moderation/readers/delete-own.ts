import { decisionBy, erased, isTakenDown, takenDown } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { submissions } from "../../store/submissions.ts";
import { newClaim, stake } from "../claims.ts";
import { asWriter, logDecision } from "../log.ts";
import { remove } from "../remove.ts";
import { takeStep } from "../update-submission.ts";
import { noteDeletion, type Proof } from "./tickets.ts";

/** Works before the comment has arrived too: then it is dropped when it does. */
export async function deleteOwn(services: Services, proof: Proof): Promise<void> {
  for (const id of await noteDeletion(services.store, proof)) await deleteSubmission(services, id);
}

async function deleteSubmission(services: Services, id: string): Promise<void> {
  const takeDown = takenDown(decisionBy({ kind: "writer" }));
  // One that is just being stored finds its place taken.
  const { value: stored } = await submissions.update(services.store, id, (known) =>
    known ? undefined : takeDown(erased({ id, status: "waiting", sentAt: Date.now() })),
  );
  if (!stored || isTakenDown(stored)) return;
  // A claim of its own keeps approvals away from any other file than the one that gets the marker.
  const claim = stored.claims.at(-1);
  const seen = claim ? await stake(services, stored, newClaim({ kind: "writer" }, claim)) : stored;
  const path = pathInGit(seen);
  if (path) await deletePublished(services, path, commentIdOf(seen));
  const { submission, changed } = await takeStep(services, seen, (latest) =>
    pathInGit(latest) === path ? takeDown(latest) : undefined,
  );
  // An approval has come in between.
  if (!isTakenDown(submission)) return deleteSubmission(services, id);
  if (changed && !path && !seen.replaces) await logDecision(asWriter(services), "removed", seen);
}

/** The post on which an approval has put it, or may have. */
function pathInGit({ status, path, claims }: Submission): string | undefined {
  return status === "approved" ? path : claims.at(-1)?.path;
}

export async function deletePublished(
  services: Services,
  path: string,
  commentId: string,
): Promise<void> {
  const { unrecorded } = await remove(
    asWriter(services),
    await findComment(services, path, commentId),
  );
  if (unrecorded) throw new Refusal("notChanged", 503);
}
