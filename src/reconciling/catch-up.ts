import { mapConcurrent, prefetch } from "../base/concurrency.ts";
import { Problem, problemOf, unlessPostponed } from "../base/problem.ts";
import { DAY } from "../base/time.ts";
import { looksTheSame, type Comment } from "../comments/comment.ts";
import type { Services } from "../ports/services.ts";
import { COMMIT_SETTLE_TIME, READ_LAG, readThread } from "../publishing/commit.ts";
import { lastDeployAt, triggerRebuild } from "../publishing/deploy-budget.ts";
import { liveThread, type LiveThread } from "../publishing/live-thread.ts";
import { purgePosts } from "../publishing/purge.ts";
import { readPosts } from "../publishing/read-build.ts";
import * as recent from "../publishing/recent-changes.ts";
import { allWatchedPosts, reschedule, type FinishedCheck, type WatchedPost } from "../publishing/watch-list.ts";

/*
 * The hourly check that the deployed site has caught up with git. For each post on a watch list, the store has
 * the recent "changes" to its comments, and the "attempts": commits that were begun and not confirmed. This asks
 * git what became of the attempts, drops the changes that are deployed, and rebuilds the site if it lacks some.
 */

interface CheckedPost extends FinishedCheck {
  /** The changes that the deployed site's HTML lacks. */
  undeployed: recent.Change[];
}

/** Checks the posts that are due. A post whose check fails, or is not reached by the deadline, stays due. */
export async function catchUp(services: Services, deadline: number): Promise<void> {
  const duePosts = (await allWatchedPosts(services)).filter(({ dueAt }) => dueAt <= Date.now());
  if (duePosts.length === 0) return;
  const startedAt = Date.now();
  const tryCheck = (post: WatchedPost): Promise<CheckedPost | Problem | undefined> =>
    unlessPostponed(checkPost(services, post)).catch(problemOf);
  const results = await mapConcurrent(duePosts, tryCheck, { deadline });
  const checked = results.filter((result) => result !== undefined && "undeployed" in result);

  // Purge the CDN again: a response from before the change may have been cached after the commit's own purge.
  const paths = checked.map(({ path }) => path);
  const purging = prefetch(purgePosts(services, paths));
  const lastDeploy = await lastDeployAt(services.store);
  const undeployed = checked.flatMap((post) => post.undeployed);
  const needsRebuild = undeployed.some((change) => needsDeploy(change, lastDeploy));
  const rebuild = needsRebuild ? await triggerRebuild(services, deadline) : undefined;
  await purging;

  // If the deploy budget refuses the rebuild, `rebuild` is the time from which it will allow one.
  const nextCheckAt = Math.min(Date.now() + DAY, typeof rebuild === "number" ? rebuild : Infinity);
  await reschedule(services.store, checked, { startedAt, nextCheckAt });

  const failure = results.find((result) => result instanceof Problem);
  if (failure) throw failure;
}

/** True if its commit skipped the deploy and none has run since, or if both it and the last deploy are a day old. */
function needsDeploy({ at, deferred }: recent.Change, lastDeploy: number): boolean {
  return (deferred && at > lastDeploy) || Math.max(at, lastDeploy) < Date.now() - DAY;
}

/** Brings one post's record up to date, and returns the changes that its deployed page lacks. */
async function checkPost(services: Services, post: WatchedPost): Promise<CheckedPost> {
  const { changes, attempts } = await recent.recentChangesOn(services.store, post.path);
  if (changes.length + attempts.length === 0) return { ...post, undeployed: [], hasRecords: false };
  const timedOut = attempts.filter(({ at }) => at < Date.now() - COMMIT_SETTLE_TIME);
  // The post's comments as last built and as now known. It is undefined if the site no longer has the post.
  const live = await liveThread(services, post.path);
  const landed = live && timedOut.length > 0 ? await findLanded(services, live, timedOut) : [];

  const isUndeployed = (change: recent.Change): boolean =>
    live ? recent.isUnbuilt(change, live.build) && differs(change, live.builtComments) : false;
  // A deployed change is kept for a day, in case of a rollback, and while a CDN may serve the previous build.
  const isOldBuildServed = live !== undefined && recent.mayServePreviousBuild(live.build);
  const isWorthKeeping = (change: recent.Change): boolean =>
    change.at > Date.now() - DAY || isUndeployed(change) || isOldBuildServed;
  const remaining = await recent.updateRecent(services.store, post.path, (latest) => {
    const recorded = recent.withRecorded(latest, landed, timedOut);
    return { ...recorded, changes: recorded.changes.filter(isWorthKeeping) };
  });
  const hasRecords = remaining.changes.length + remaining.attempts.length > 0;
  return { ...post, undeployed: remaining.changes.filter(isUndeployed), hasRecords };
}

/** Finds the changes that interrupted commits wrote to git, and that the store never recorded. */
async function findLanded(
  services: Services,
  { post, comments, build }: LiveThread,
  attempts: recent.Attempt[],
): Promise<recent.Change[]> {
  // What GitHub returns may be this stale.
  const asOf = Date.now() - READ_LAG;
  const thread = await readThread(services, (await readPosts(services)).fileOf(post.path));
  // Git cannot tell which of several attempts on one comment succeeded, and the store keeps only the last. Those that
  // the build lacks are sorted last, so that when in doubt the site is rebuilt.
  return attempts
    .toSorted((a, b) => Number(recent.isUnbuilt(a, build)) - Number(recent.isUnbuilt(b, build)))
    .flatMap((attempt) => recent.changesIn(thread, attempt, asOf))
    .filter((change) => differs(change, comments));
}

/** Whether the change would make its comment look different from how it does in `comments`. */
function differs({ commentId, comment }: recent.Change, comments: Comment[]): boolean {
  const counterpart = comments.find(({ id }) => id === commentId);
  return !looksTheSame(comment, counterpart);
}
