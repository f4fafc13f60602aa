import * as v from "valibot";
import type { BuildInfo } from "../comments/build-data.ts";
import type { Services, Store } from "../ports/services.ts";
import { findChangedPosts } from "../store/older-formats.ts";
import { Records } from "../store/records.ts";
import { COMMIT_SETTLE_TIME } from "./commit.ts";
import { readPosts } from "./read-build.ts";
import { isUnbuilt } from "./recent-changes.ts";

/* The watch list names the posts whose comments have changed lately, so that no code has to scan every post. */

const WatchedSchema = v.object({
  path: v.string(),
  /** When the hourly run should next look at the post. */
  dueAt: v.optional(v.number(), 0),
  /** The post's last change, once all of them are a day old and have been deployed. */
  settled: v.optional(v.object({ id: v.string(), at: v.number() })),
  /** Whether git has lost a change to it. */
  hasLosses: v.optional(v.boolean()),
});
export type WatchedPost = v.InferOutput<typeof WatchedSchema>;

/** `isComplete` is set once the list also has the posts that changed before Postbag kept such a list. */
const ListSchema = v.object({ posts: v.array(WatchedSchema), isComplete: v.optional(v.boolean()) });
export const watchList = new Records("watchList", ListSchema);
const NAME = "posts";
const EMPTY: v.InferOutput<typeof ListSchema> = { posts: [] };

export async function watchedPosts(store: Store): Promise<WatchedPost[]> {
  return (await watchList.get(store, NAME))?.posts ?? [];
}

/** The keys of the posts with changes that this build may lack. It has those that are settled, unless it is older. */
export function pathsToUpdate(posts: WatchedPost[], build: BuildInfo): string[] {
  return posts.flatMap(({ path, settled }) => (!settled || isUnbuilt(settled, build) ? path : []));
}

/** Adds these posts, due now. It is called before a commit, so that a crash cannot leave a changed post out. */
export function watch(store: Store, paths: string[], { hasLosses = false } = {}): Promise<void> {
  return updatePosts(store, (posts) => withDueAt(posts, paths, Date.now(), hasLosses));
}

export function makeAllDue(store: Store): Promise<void> {
  // A more recent time would look like a commit that is still running.
  const dueAt = Date.now() - COMMIT_SETTLE_TIME;
  return updatePosts(store, (posts) =>
    posts.map((post) => (post.dueAt > Date.now() ? { ...post, dueAt } : post)),
  );
}

async function updatePosts(
  store: Store,
  change: (posts: WatchedPost[]) => WatchedPost[],
): Promise<void> {
  await watchList.updateOr(store, NAME, EMPTY, (list) => ({ ...list, posts: change(list.posts) }));
}

/** Like `watchedPosts`, but first completes the list if it is not yet complete. The hourly run uses this. */
export async function allWatchedPosts(services: Services): Promise<WatchedPost[]> {
  const { store } = services;
  const list = await watchList.get(store, NAME);
  if (list?.isComplete) return list.posts;
  const changedPaths = await findChangedPosts(store, () => readPosts(services));
  const { value } = await watchList.update(store, NAME, ({ posts } = EMPTY) => {
    const missingPaths = changedPaths.filter((path) => !posts.some((post) => post.path === path));
    return { posts: withDueAt(posts, missingPaths, 0), isComplete: true };
  });
  return value?.posts ?? [];
}

function withDueAt(
  posts: WatchedPost[],
  paths: string[],
  dueAt: number,
  hasNewLosses = false,
): WatchedPost[] {
  const others = posts.filter(({ path }) => !paths.includes(path));
  const hasLosses = (path: string): true | undefined =>
    hasNewLosses || posts.some((post) => post.path === path && post.hasLosses) || undefined;
  return [...others, ...paths.map((path) => ({ path, dueAt, hasLosses: hasLosses(path) }))];
}

export interface FinishedCheck {
  /** The post's entry when its check began. */
  post: WatchedPost;
  /** Its entry from now on. Missing if the store no longer has any record of a change to the post. */
  next?: WatchedPost;
}

/** Stores the results of the hourly run's checks, which began at `startedAt`. */
export function reschedule(
  store: Store,
  checks: FinishedCheck[],
  startedAt: number,
): Promise<void> {
  function afterCheck(post: WatchedPost): WatchedPost[] {
    const check = checks.find((one) => one.post.path === post.path);
    // Every commit sets `dueAt` to its start time. The post stays due if one began since, or may still be running.
    if (check?.post.dueAt !== post.dueAt || post.dueAt > startedAt - COMMIT_SETTLE_TIME)
      return [post];
    return check.next ? [check.next] : [];
  }
  return updatePosts(store, (posts) => posts.flatMap(afterCheck));
}
