import { hashOf } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { commentIn, isShown, type Comment } from "../comments/comment.ts";
import { isTakenDown } from "../comments/life-cycle.ts";
import { mergeEntries, withKeys, type Thread } from "../comments/thread.ts";
import { approve } from "../moderation/approve.ts";
import { changeComment, requireEntry } from "../moderation/change-published.ts";
import { firstSubmission } from "../moderation/origins.ts";
import { reject } from "../moderation/reject-and-restore.ts";
import { remove } from "../moderation/remove.ts";
import type { ActorServices, Services } from "../ports/services.ts";
import { readThread } from "../publishing/commit.ts";
import type { RebuildTime } from "../publishing/deploy-budget.ts";
import { findComment } from "../publishing/find-comment.ts";
import { forgetLoss, type LossOnPost } from "../publishing/losses.ts";
import { acceptAbsence } from "./follow-git.ts";

/* The owner's two answers to a loss, which is a decision that git no longer has. */

/** Makes the decision again. Returns when the site will be rebuilt, unless git had it already. */
export async function redo(
  services: ActorServices,
  loss: LossOnPost,
): Promise<RebuildTime | undefined> {
  const rebuild = await (loss.submission
    ? approveAgain(services, loss.submission)
    : changeAgain(services, loss));
  await forgetLoss(services.store, loss);
  return rebuild;
}

/** Accepts the loss. A comment that was waiting again is rejected. */
export async function leave(services: ActorServices, loss: LossOnPost): Promise<void> {
  const outcome = loss.submission && (await reject(services, loss.submission));
  if (outcome && "problem" in outcome) throw outcome.problem;
  const { file } = await findComment(services, loss.path, loss.commentId);
  await closeLoss(services, loss, commentIn(await readThread(services, file), loss.commentId));
}

/** Forgets a loss. What is private was kept while it was open, and goes now if git does not have the comment. */
export async function closeLoss(
  services: Services,
  loss: LossOnPost,
  inGit: Comment | undefined,
): Promise<void> {
  const { commentId } = loss;
  // A submission that waits again has a life of its own.
  if (!inGit && !loss.submission) {
    const submission = await firstSubmission(services.store, hashOf(commentId));
    await acceptAbsence(services, { commentId, submission }, { byHand: true });
  }
  await forgetLoss(services.store, loss);
}

async function approveAgain(
  services: ActorServices,
  approval: NonNullable<LossOnPost["submission"]>,
): Promise<RebuildTime | undefined> {
  const { outcomes, rebuild } = await approve(services, [approval]);
  for (const outcome of outcomes) if ("problem" in outcome) throw outcome.problem;
  return rebuild;
}

async function changeAgain(
  services: ActorServices,
  { path, commentId, comment, markdown }: LossOnPost,
): Promise<RebuildTime | undefined> {
  const location = await findComment(services, path, commentId);
  if (!location.post) throw new Problem("That post is not in the post list. Was it renamed?", 404);
  if (comment && !isShown(comment)) return (await remove(services, location)).rebuild;
  const submission = await firstSubmission(services.store, hashOf(commentId));
  if (!comment || (submission && isTakenDown(submission)))
    throw new Problem("Its text is no longer kept, so it cannot be published again.", 410);
  const apply = (thread: Thread): Thread => withComment(thread, comment, markdown);
  return (await changeComment(services, location, "restored", apply)).rebuild;
}

const CHANGEABLE = ["name", "url", "pinned", "edited", "comment"] as const;

/** Adds the comment, or sets the keys in which its entry differs. Other keys of the entry stay as they are. */
function withComment(thread: Thread, wanted: Comment, markdown: string | undefined): Thread {
  const { id } = wanted;
  const present = commentIn(thread, id);
  if (!present) return mergeEntries(thread, new Map([[id, { ...wanted, markdown }]]));
  requireEntry(thread, id);
  const keys = CHANGEABLE.filter((key) => present[key] !== wanted[key]);
  if (keys.length === 0) return thread;
  const source = keys.includes("comment") && { markdown };
  return withKeys(thread, id, {
    ...Object.fromEntries(keys.map((key) => [key, wanted[key]])),
    ...source,
  });
}
