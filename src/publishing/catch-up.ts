import { mapSome } from "../base/concurrency.ts";
import { Problem, problemOf } from "../base/problem.ts";
import { DAY } from "../base/time.ts";
import { looksTheSame, type Comment } from "../comments/comment.ts";
import type { Services } from "../ports/services.ts";
import { CALLS_PER_THREAD } from "./call-budget.ts";
import { LEASE, READ_LAG, readThread } from "./commit.ts";
import { lastDeployAt, triggerRebuild } from "./deploy-budget.ts";
import { liveThread, type LiveThread } from "./live-thread.ts";
import { purgePosts } from "./purge.ts";
import { readPosts } from "./read-build.ts";
import * as recent from "./recent-changes.ts";
import { allWatchedPosts, updateWatched, type Watched } from "./watch-list.ts";

interface Review extends Watched {
  /** The changes that the deployed site's HTML lacks. */
  lacking: recent.Change[];
  /** Whether anything is left in the post's record. */
  isRecent: boolean;
}

/**
 * The hourly look at the posts that are due: it finds out what became of open attempts, forgets what
 * is built, and rebuilds if a change has no deploy coming. Whatever fails stays due.
 */
export async function catchUp(services: Services, until: number): Promise<void> {
  const { store } = services;
  const due = (await allWatchedPosts(services)).filter(({ dueAt }) => dueAt <= Date.now());
  if (due.length === 0) return;
  const startedAt = Date.now();
  const results = await mapSome(due, (post) => review(services, post).catch(problemOf), until);
  const reviews = results.flatMap((result) => (result instanceof Problem ? [] : (result ?? [])));

  // Even a purge that worked may have been overtaken by an answer that was made before the change.
  const purging = purgePosts(
    services,
    reviews.map(({ path }) => path),
  ).catch(problemOf);
  const lastDeploy = await lastDeployAt(store);
  const isOwed = reviews.some(({ lacking }) => lacking.some((one) => needsDeploy(one, lastDeploy)));
  const rebuild = isOwed ? await triggerRebuild(services, until) : "now";
  const unpurged = await purging;
  if (unpurged) throw unpurged;

  const nextLook = Math.min(Date.now() + DAY, rebuild === "now" ? Infinity : rebuild);
  await updateWatched(store, (posts) =>
    posts.flatMap((post) => {
      const done = reviews.find(({ path, dueAt }) => path === post.path && dueAt === post.dueAt);
      // A commit may still be under way there.
      if (!done || post.dueAt > startedAt - LEASE) return post;
      return done.isRecent ? { ...post, dueAt: nextLook } : [];
    }),
  );
  const failure = results.find((result) => result instanceof Problem);
  if (failure) throw failure;
}

function needsDeploy({ at, deferred }: recent.Change, lastDeploy: number): boolean {
  const hasDeployFailed = Math.max(at, lastDeploy) < Date.now() - DAY;
  return (deferred && at > lastDeploy) || hasDeployFailed;
}

/** Gives nothing if this run has no calls left for the post. */
async function review(services: Services, post: Watched): Promise<Review | undefined> {
  const { changes, attempts } = await recent.recentOn(services.store, post.path);
  if (changes.length + attempts.length === 0) return { ...post, lacking: [], isRecent: false };
  const ended = attempts.filter(({ at }) => at < Date.now() - LEASE);
  if (!services.calls.spend(ended.length > 0 ? 1 + CALLS_PER_THREAD : 1)) return undefined;
  const live = await liveThread(services, post.path);
  const found = live && ended.length > 0 ? await unnoted(services, live, ended) : [];

  const lackingOf = (some: recent.Change[]): recent.Change[] =>
    live ? recent.unbuiltOf(some, live.build).filter((one) => differs(one, live.built)) : [];
  // What is built stays a day, in case the deploy is rolled back.
  const isKept = (change: recent.Change): boolean =>
    change.at > Date.now() - DAY ||
    lackingOf([change]).length > 0 ||
    (live !== undefined && recent.isSettling(live.build));
  const left = await recent.updateRecent(services.store, post.path, (latest) => {
    const noted = recent.withNoted(latest, found, ended);
    return { ...noted, changes: noted.changes.filter(isKept) };
  });
  const isRecent = left.changes.length + left.attempts.length > 0;
  return { ...post, lacking: lackingOf(left.changes), isRecent };
}

/** What these attempts have put into git without the API's knowing. */
async function unnoted(
  services: Services,
  { post, comments, build }: LiveThread,
  attempts: recent.Attempt[],
): Promise<recent.Change[]> {
  const asOf = Date.now() - READ_LAG;
  const thread = await readThread(services, (await readPosts(services)).fileOf(post.path));
  // The last one names the change, which must count as unbuilt if any of them is.
  return [...attempts, ...recent.unbuiltOf(attempts, build)]
    .flatMap((attempt) => recent.changesIn(thread, attempt, asOf))
    .filter((change) => differs(change, comments));
}

function differs({ commentId, comment }: recent.Change, comments: Comment[]): boolean {
  return !looksTheSame(
    comment,
    comments.find(({ id }) => id === commentId),
  );
}
