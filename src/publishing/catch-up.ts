import { mapConcurrent, prefetch } from "../base/concurrency.ts";
import { Problem, problemOf, unlessPostponed } from "../base/problem.ts";
import { DAY } from "../base/time.ts";
import { looksTheSame, type Comment } from "../comments/comment.ts";
import type { Services } from "../ports/services.ts";
import { COMMIT_TIMEOUT, READ_LAG, readThread } from "./commit.ts";
import { lastDeployAt, triggerRebuild } from "./deploy-budget.ts";
import { liveThread, type LiveThread } from "./live-thread.ts";
import { purgePosts } from "./purge.ts";
import { readPosts } from "./read-build.ts";
import {
  changesIn,
  isDeploySpreading,
  isUnbuilt,
  recentChangesOn,
  updateRecent,
  withRecorded,
  type Attempt,
  type Change,
} from "./recent-changes.ts";
import { allWatchedPosts, updateWatched, type WatchedPost } from "./watch-list.ts";

/*
 * The hourly check of the posts whose threads changed lately. The store has a record of those changes, and
 * of commit attempts. This asks git what became of interrupted attempts, drops the changes that the deployed
 * site has, and triggers a rebuild if the site still lacks some.
 */

interface CheckedPost extends WatchedPost {
  /** The changes that the deployed site's HTML lacks. */
  undeployed: Change[];
  /** Whether it still has any change or attempt on record. */
  hasRecords: boolean;
}

/** Checks the posts that are due. A post whose check fails, or is not reached by the deadline, stays due. */
export async function catchUp(services: Services, deadline: number): Promise<void> {
  const due = (await allWatchedPosts(services)).filter(({ dueAt }) => dueAt <= Date.now());
  if (due.length === 0) return;
  const startedAt = Date.now();
  const tryCheck = (post: WatchedPost): Promise<CheckedPost | Problem | undefined> =>
    unlessPostponed(checkPost(services, post)).catch(problemOf);
  const results = await mapConcurrent(due, tryCheck, { deadline });
  const checked = results.flatMap((result) => (result instanceof Problem ? [] : (result ?? [])));

  // Purge again: a response that was made before the change may have been cached after the first purge.
  const paths = checked.map(({ path }) => path);
  const purging = prefetch(purgePosts(services, paths));
  const lastDeploy = await lastDeployAt(services.store);
  const needsRebuild = checked
    .flatMap(({ undeployed }) => undeployed)
    .some((change) => needsDeploy(change, lastDeploy));
  const rebuild = needsRebuild ? await triggerRebuild(services, deadline) : "now";
  await purging;

  const nextCheckAt = Math.min(Date.now() + DAY, rebuild === "now" ? Infinity : rebuild);
  await updateWatched(services.store, (posts) =>
    posts.flatMap((post) => {
      const outcome = checked.find(({ path, dueAt }) => path === post.path && dueAt === post.dueAt);
      // Each commit makes its post due as it begins, so a recent `dueAt` may be a commit still under way.
      const mayBeCommitting = post.dueAt > startedAt - COMMIT_TIMEOUT;
      if (!outcome || mayBeCommitting) return post;
      return outcome.hasRecords ? { ...post, dueAt: nextCheckAt } : [];
    }),
  );
  const failure = results.find((result) => result instanceof Problem);
  if (failure) throw failure;
}

/** True if the change skipped its deploy and none has run since, or if it is still undeployed after a day. */
function needsDeploy({ at, deferred }: Change, lastDeploy: number): boolean {
  return (deferred && at > lastDeploy) || Math.max(at, lastDeploy) < Date.now() - DAY;
}

/** Brings one post's record up to date, and returns the changes that its deployed page lacks. */
async function checkPost(services: Services, post: WatchedPost): Promise<CheckedPost> {
  const { changes, attempts } = await recentChangesOn(services.store, post.path);
  if (changes.length + attempts.length === 0) return { ...post, undeployed: [], hasRecords: false };
  const timedOut = attempts.filter(({ at }) => at < Date.now() - COMMIT_TIMEOUT);
  const deployed = await liveThread(services, post.path);
  const landed =
    deployed && timedOut.length > 0 ? await findLanded(services, deployed, timedOut) : [];

  const isUndeployed = (change: Change): boolean =>
    deployed !== undefined && isUnbuilt(change, deployed.build) && differs(change, deployed.built);
  // A deployed change is kept for a day, in case of a rollback, and while the last deploy is still spreading.
  const isWorthKeeping = (change: Change): boolean =>
    change.at > Date.now() - DAY ||
    isUndeployed(change) ||
    (deployed !== undefined && isDeploySpreading(deployed.build));
  const remaining = await updateRecent(services.store, post.path, (latest) => {
    const recorded = withRecorded(latest, landed, timedOut);
    return { ...recorded, changes: recorded.changes.filter(isWorthKeeping) };
  });
  const hasRecords = remaining.changes.length + remaining.attempts.length > 0;
  return { ...post, undeployed: remaining.changes.filter(isUndeployed), hasRecords };
}

/** Reads the thread from git, and returns the changes that these interrupted attempts did make. */
async function findLanded(
  services: Services,
  { post, comments, build }: LiveThread,
  attempts: Attempt[],
): Promise<Change[]> {
  const asOf = Date.now() - READ_LAG;
  const thread = await readThread(services, (await readPosts(services)).fileOf(post.path));
  // Of several attempts on one comment, the last wins. Those that the build lacks are added again, so that one
  // of them wins and the change is not taken for deployed.
  return [...attempts, ...attempts.filter((attempt) => isUnbuilt(attempt, build))]
    .flatMap((attempt) => changesIn(thread, attempt, asOf))
    .filter((change) => differs(change, comments));
}

/** Whether the change would make its comment look different than it does among `comments`. */
function differs({ commentId, comment }: Change, comments: Comment[]): boolean {
  const other = comments.find(({ id }) => id === commentId);
  return !looksTheSame(comment, other);
}
