import { hashOf } from "../base/ids.ts";
import { MINUTE } from "../base/time.ts";
import { CHANGE_TRAILER } from "../comments/build-data.ts";
import { commentIn, isShown, looksTheSame, type Comment } from "../comments/comment.ts";
import { firstSubmission } from "../moderation/origins.ts";
import { deletePublished } from "../moderation/readers/delete-own.ts";
import type { HistoryQuery } from "../ports/repository.ts";
import { READ_LAG } from "../publishing/commit.ts";
import { findComment } from "../publishing/find-comment.ts";
import { liveThread } from "../publishing/live-thread.ts";
import { purgeNow } from "../publishing/purge.ts";
import { readPosts } from "../publishing/read-build.ts";
import * as recent from "../publishing/recent-changes.ts";
import { watch } from "../publishing/watch-list.ts";
import type { Comparison } from "./comparison.ts";
import {
  acceptAbsence,
  acceptPresence,
  canWaitAgain,
  waitAgain,
  type Belief,
} from "./follow-git.ts";

/*
 * The owner changes git without asking Postbag. This compares what the store believes of one comment with what
 * git has, and settles any difference by three rules:
 *
 * 1. What its writer has deleted is deleted again.
 * 2. If the commit of a moderator's decision has gone from the branch, the owner is told, and can redo it.
 * 3. In all else git is right, and the store follows it.
 */

/** `path` is the key of the comment's post, or "" if only the build knows it. */
export async function reconcile(run: Comparison, path: string, commentId: string): Promise<void> {
  const { services } = run;
  const location = await findComment(services, path, commentId);
  const belief = await beliefAbout(run, path || location.path, commentId, location.path);
  if (!belief?.path) return;
  const inGit = commentIn(await run.threadInGit(location.file), commentId);
  if (isShown(inGit) && belief.submission?.status === "deleted")
    return deletePublished(services, location.path, commentId);

  const isLost = await wasLostByGit(run, belief, inGit);
  if (isLost) await reportLoss(run, belief, inGit);
  if (isShown(inGit)) {
    await acceptPresence(services, belief, location);
    return dropOutdatedChange(run, belief, inGit);
  }
  if (isLost && canWaitAgain(belief)) await waitAgain(services, belief, location);
  else if (isLost || (await hasBuildLeftItOut(run, belief))) await acceptAbsence(services, belief);
  if (!isLost) await dropOutdatedChange(run, belief, inGit);
  const isBelievedShown = belief.change
    ? isShown(belief.change.comment)
    : belief.submission?.status === "approved";
  if (isLost || !isBelievedShown) await hideIfDeployed(run, location.path, commentId);
}

/** Returns undefined while Postbag itself is changing the comment, since git may then be read too early or late. */
async function beliefAbout(
  { services: { store }, startedAt }: Comparison,
  lastKnownPath: string,
  commentId: string,
  builtPath: string,
): Promise<Belief | undefined> {
  const submission = await firstSubmission(store, hashOf(commentId));
  let belief: Belief = { commentId, path: lastKnownPath, submission };
  // If its thread has moved, a change may be recorded under either key.
  for (const path of new Set([lastKnownPath, builtPath])) {
    const { changes, attempts } = await recent.recentChangesOn(store, path);
    if (attempts.some(({ commentIds }) => commentIds.includes(commentId))) return undefined;
    const change = changes.find((one) => one.commentId === commentId);
    if (change && change.at > (belief.change?.at ?? 0)) belief = { ...belief, path, change };
  }
  const changedAt = Math.max(belief.change?.at ?? 0, submission?.decision?.at ?? 0);
  return changedAt < startedAt - READ_LAG ? belief : undefined;
}

const MAX_COMMITS = 100;

/** Whether git differs from a decision because its commit is gone, and not because the owner made another. */
async function wasLostByGit(
  run: Comparison,
  { path, change, submission }: Belief,
  inGit: Comment | undefined,
): Promise<boolean> {
  const { services } = run;
  const ownFile = (await readPosts(services)).fileOf(path);
  async function lacksCommit(
    query: Omit<HistoryQuery, "max">,
    fits: (message: string) => boolean,
  ): Promise<boolean> {
    const messages = await services.repository.history({ ...query, max: MAX_COMMITS });
    return messages.length < MAX_COMMITS && !messages.some(fits);
  }
  const isOwners = (message: string): boolean => !message.includes(CHANGE_TRAILER);
  if (change?.id) {
    if (looksTheSame(change.comment, inGit) || inGit?.deleted) return false;
    const hasId = (message: string): boolean => message.includes(change.id);
    const since = change.at - 10 * MINUTE;
    // A rebase can carry the commit over to the file that its thread has moved to.
    const file = (await run.threadInGit(ownFile)).entries.size > 0 ? ownFile : undefined;
    if (!(await lacksCommit({ file, since }, hasId))) return false;
    return change.isConfirmed ?? lacksCommit({ file: ownFile, since: change.at }, isOwners);
  }
  // Where the commit is not known, a decision is lost unless the owner has changed the file since.
  const { status, decision } = submission ?? {};
  const isUndone = status === "approved" ? !inGit : status === "removed" && isShown(inGit);
  return (
    isUndone &&
    decision !== undefined &&
    lacksCommit({ file: ownFile, since: decision.at }, isOwners)
  );
}

function reportLoss(run: Comparison, belief: Belief, inGit: Comment | undefined): Promise<void> {
  const { commentId, path, change, submission } = belief;
  const marker = { id: commentId, date: "", deleted: true, comment: "" } as const;
  const { comment, markdown } = change?.id
    ? change
    : { comment: inGit && marker, markdown: undefined };
  const waiting = !inGit && canWaitAgain(belief) ? submission : undefined;
  const reference = waiting && { id: waiting.id, revision: waiting.revision };
  return run.addLoss({ path, commentId, comment, markdown, submission: reference });
}

/** A comment that is missing from its file may have been moved. It is gone once a later build finds it in none. */
async function hasBuildLeftItOut(
  run: Comparison,
  { commentId, change, submission }: Belief,
): Promise<boolean> {
  const isBuildLater = change
    ? !recent.isUnbuilt(change, run.build)
    : (submission?.decision?.at ?? 0) < run.build.before;
  return isBuildLater && (await run.idsInBuild())?.has(commentId) === false;
}

/** Forgets a change that the owner has overruled, once the deployed site no longer needs it. */
async function dropOutdatedChange(
  { services, build }: Comparison,
  { path, change }: Belief,
  inGit: Comment | undefined,
): Promise<void> {
  if (!change || looksTheSame(change.comment, inGit)) return;
  if (change.id && recent.isUnbuilt(change, build)) return;
  await recent.updateRecent(services.store, path, (latest) => {
    const isOther = (one: recent.Change): boolean =>
      one.commentId !== change.commentId || one.at !== change.at;
    return { ...latest, changes: latest.changes.filter(isOther) };
  });
  if (!change.id) await purgeNow(services, [path]);
}

/** After a rollback, the site may show a comment that git does not. A change with no commit then hides it. */
async function hideIfDeployed(
  { services }: Comparison,
  path: string,
  commentId: string,
): Promise<void> {
  const live = await liveThread(services, path);
  if (!isShown(live?.comments.find(({ id }) => id === commentId))) return;
  const hiding = { id: "", at: Date.now(), deferred: false, wasDeployed: true, commentId, asOf: 0 };
  await watch(services.store, [path]);
  await recent.updateRecent(services.store, path, (latest) => {
    const isChangedMeanwhile = latest.changes.some((one) => one.commentId === commentId);
    return isChangedMeanwhile ? latest : { ...latest, changes: [...latest.changes, hiding] };
  });
  await purgeNow(services, [path]);
}
