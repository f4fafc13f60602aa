import { lastCommitTime } from "../comments/build-data.ts";
import { commentIn, isShown, looksTheSame, type Comment } from "../comments/comment.ts";
import { isTakenDown } from "../comments/life-cycle.ts";
import { markAbsent, markPresent } from "../moderation/origins.ts";
import { deletePublished } from "../moderation/readers/delete-own.ts";
import { findComment, type CommentLocation } from "../publishing/find-comment.ts";
import { hideWithoutCommit, stopHiding } from "../publishing/hiding.ts";
import { isUnbuilt, updateRecent, type Change } from "../publishing/recent-changes.ts";
import { beliefAbout, type Belief } from "./belief.ts";
import type { Comparison } from "./comparison.ts";
import { acceptAbsence, acceptPresence, canWaitAgain, waitAgain } from "./follow-git.ts";
import { isCommitLost } from "./lost-commit.ts";

/*
 * The owner changes git without asking Postbag. This compares what the store believes of one comment with what
 * git has, and settles any difference by three rules:
 *
 * 1. What its writer has deleted is deleted again.
 * 2. If the commit of a moderator's decision has gone from the branch, the owner is told, and can redo it.
 * 3. In all else git is right, and the store follows it.
 */

/** One comment: what the store believes, where the build has it, and what git has there. */
interface Case {
  belief: Belief;
  location: CommentLocation;
  inGit: Comment | undefined;
}

/** Returns false if it is too early to tell, since Postbag has only just changed the comment. */
export async function reconcile(
  run: Comparison,
  lastKnownPath: string,
  commentId: string,
): Promise<boolean> {
  const { services } = run;
  const location = await findComment(services, lastKnownPath, commentId);
  const belief = await beliefAbout(run, commentId, [lastKnownPath, location.path]);
  if (!belief) return false;
  const inGit = commentIn(await run.threadInGit(location.file), commentId);
  const one = { belief, location, inGit };

  if (isShown(inGit) && belief.submission?.status === "deleted") {
    await deletePublished(services, location.path, commentId);
  } else if (
    !belief.loss &&
    (await isCommitLost(run, belief, { inGit, currentFile: location.file }))
  ) {
    await putToOwner(run, one);
  } else {
    await followGit(run, one);
  }
  return true;
}

/** Records the loss. Nothing private is erased yet, since the owner may push the commits back. */
async function putToOwner(run: Comparison, { belief, location, inGit }: Case): Promise<void> {
  const { services } = run;
  const { commentId, path, change, submission } = belief;
  const loss = { path, commentId, isMissing: !inGit };
  if (!inGit && submission && canWaitAgain(belief)) {
    // This comes first, since the loss takes the place of the change, which has the latest words.
    await waitAgain(services, belief, location);
    await run.addLoss({
      ...loss,
      submission: { id: submission.id, revision: submission.revision },
    });
  } else {
    // With no recent change, it is a removal if git has the comment, and else an approval whose text is erased.
    const marker = { id: commentId, date: "", deleted: true, comment: "" } as const;
    const comment = change ? change.comment : inGit && marker;
    await run.addLoss({ ...loss, comment, markdown: change?.markdown });
  }
  if (inGit) return acceptPresence(services, belief, location);
  await markAbsent(services.store, commentId);
  await hideWithoutCommit(services, location);
}

async function followGit(run: Comparison, one: Case): Promise<void> {
  const { services } = run;
  const { belief, location, inGit } = one;
  await dropOverruledChange(run, one);
  if (isShown(inGit)) {
    await acceptPresence(services, belief, location);
    return stopHiding(services, location);
  }
  // If Postbag itself has taken it down, a crash may have left something private behind.
  const wasTakenDown = inGit?.deleted ?? (belief.submission && isTakenDown(belief.submission));
  const isGone = wasTakenDown === true || (await hasBuildLeftItOut(run, belief));
  const isMissingByLoss = belief.loss?.isMissing === true;
  if (isGone && !isMissingByLoss) await acceptAbsence(services, belief, { byHand: !inGit });
  // One that is believed to be there may have been moved. It stays on the site, and the next build decides.
  const { change, submission } = belief;
  const isBelievedShown = change ? isShown(change.comment) : submission?.status === "approved";
  if (isMissingByLoss || !isBelievedShown) await hideWithoutCommit(services, location);
  else if (!isGone) await markPresent(services.store, belief.commentId);
}

/** A comment that is missing from its file may have been moved. It is gone once a later build finds it in none. */
async function hasBuildLeftItOut(
  run: Comparison,
  { commentId, change, submission }: Belief,
): Promise<boolean> {
  const isBuildLater = change
    ? !isUnbuilt(change, run.build)
    : (submission?.decision?.at ?? 0) < lastCommitTime(run.build);
  return isBuildLater && (await run.idsInBuild())?.has(commentId) === false;
}

/** Forgets a change that the owner has overruled, once the deployed site no longer needs it. */
async function dropOverruledChange(
  { services, build }: Comparison,
  { belief, inGit }: Case,
): Promise<void> {
  const { path, change } = belief;
  if (!change || looksTheSame(change.comment, inGit) || isUnbuilt(change, build)) return;
  const isOther = (one: Change): boolean =>
    one.commentId !== change.commentId || one.id !== change.id;
  await updateRecent(services.store, path, (latest) => {
    return { ...latest, changes: latest.changes.filter(isOther) };
  });
}
