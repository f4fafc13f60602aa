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
  isSettling,
  isUnbuilt,
  recentChangesOn,
  updateRecent,
  withRecorded,
  type Attempt,
  type Change,
} from "./recent-changes.ts";
import { allWatchedPosts, updateWatched, type WatchedPost } from "./watch-list.ts";

/*
 * The hourly look at the posts on the watch list. It finds out from git what became of attempts that
 * were cut short, forgets changes that the site has been built with, and rebuilds for the others.
 */

interface ReviewedPost extends WatchedPost {
  /** The changes that the deployed site's HTML lacks. */
  undeployed: Change[];
  /** Whether it still has any change or attempt on record. */
  isRecent: boolean;
}

/** A post that fails, or for which the run has no time, stays due. */
export async function catchUp(services: Services, deadline: number): Promise<void> {
  const due = (await allWatchedPosts(services)).filter(({ dueAt }) => dueAt <= Date.now());
  if (due.length === 0) return;
  const startedAt = Date.now();
  const tryReview = (post: WatchedPost): Promise<ReviewedPost | Problem | undefined> =>
    unlessPostponed(review(services, post)).catch(problemOf);
  const results = await mapConcurrent(due, tryReview, { deadline });
  const reviewed = results.flatMap((result) => (result instanceof Problem ? [] : (result ?? [])));

  // Even a purge that worked may have been overtaken by an answer that was made before the change.
  const paths = reviewed.map(({ path }) => path);
  const purging = prefetch(purgePosts(services, paths));
  const lastDeploy = await lastDeployAt(services.store);
  const needsRebuild = reviewed
    .flatMap(({ undeployed }) => undeployed)
    .some((change) => needsDeploy(change, lastDeploy));
  const rebuild = needsRebuild ? await triggerRebuild(services, deadline) : "now";
  await purging;

  const nextLook = Math.min(Date.now() + DAY, rebuild === "now" ? Infinity : rebuild);
  await updateWatched(services.store, (posts) =>
    posts.flatMap((post) => {
      const done = reviewed.find(({ path, dueAt }) => path === post.path && dueAt === post.dueAt);
      const mayBeCommitting = post.dueAt > startedAt - COMMIT_TIMEOUT;
      if (!done || mayBeCommitting) return post;
      return done.isRecent ? { ...post, dueAt: nextLook } : [];
    }),
  );
  const failure = results.find((result) => result instanceof Problem);
  if (failure) throw failure;
}

/** Its commit skipped the deploy and none has come since, or the deploy has not shown up in a day. */
function needsDeploy({ at, deferred }: Change, lastDeploy: number): boolean {
  return (deferred && at > lastDeploy) || Math.max(at, lastDeploy) < Date.now() - DAY;
}

async function review(services: Services, post: WatchedPost): Promise<ReviewedPost> {
  const { changes, attempts } = await recentChangesOn(services.store, post.path);
  if (changes.length + attempts.length === 0) return { ...post, undeployed: [], isRecent: false };
  const timedOut = attempts.filter(({ at }) => at < Date.now() - COMMIT_TIMEOUT);
  const live = await liveThread(services, post.path);
  const landed = live && timedOut.length > 0 ? await findLanded(services, live, timedOut) : [];

  const isUndeployed = (change: Change): boolean =>
    live !== undefined && isUnbuilt(change, live.build) && differs(change, live.built);
  // What is built stays a day, in case the deploy is rolled back.
  const isKept = (change: Change): boolean =>
    change.at > Date.now() - DAY ||
    isUndeployed(change) ||
    (live !== undefined && isSettling(live.build));
  const left = await updateRecent(services.store, post.path, (latest) => {
    const recorded = withRecorded(latest, landed, timedOut);
    return { ...recorded, changes: recorded.changes.filter(isKept) };
  });
  const isRecent = left.changes.length + left.attempts.length > 0;
  return { ...post, undeployed: left.changes.filter(isUndeployed), isRecent };
}

/** What these attempts have put into git without its being recorded. */
async function findLanded(
  services: Services,
  { post, comments, build }: LiveThread,
  attempts: Attempt[],
): Promise<Change[]> {
  const asOf = Date.now() - READ_LAG;
  const thread = await readThread(services, (await readPosts(services)).fileOf(post.path));
  // Of several for one comment the last is recorded, and that must be an unbuilt one if there is any.
  return [...attempts, ...attempts.filter((attempt) => isUnbuilt(attempt, build))]
    .flatMap((attempt) => changesIn(thread, attempt, asOf))
    .filter((change) => differs(change, comments));
}

function differs({ commentId, comment }: Change, comments: Comment[]): boolean {
  const other = comments.find(({ id }) => id === commentId);
  return !looksTheSame(comment, other);
}
