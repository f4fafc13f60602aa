import * as v from "valibot";
import type { Services, Store } from "../ports/services.ts";
import { findChangedPosts } from "../store/older-formats.ts";
import { Records } from "../store/records.ts";
import { COMMIT_SETTLE_TIME } from "./commit.ts";
import { readPosts } from "./read-build.ts";

/* The watch list names the posts whose comments have changed lately, so that no code has to scan every post. */

/** `dueAt` is when the hourly run should next look at the post. */
const WatchedSchema = v.object({ path: v.string(), dueAt: v.optional(v.number(), 0) });
export type WatchedPost = v.InferOutput<typeof WatchedSchema>;

/** `isComplete` is set once the list also has the posts that changed before Postbag kept such a list. */
const ListSchema = v.object({ posts: v.array(WatchedSchema), isComplete: v.optional(v.boolean()) });
const watchList = new Records("watchList", ListSchema);
const NAME = "posts";
const EMPTY: v.InferOutput<typeof ListSchema> = { posts: [] };

export async function watchedPosts(store: Store): Promise<WatchedPost[]> {
  return (await watchList.get(store, NAME))?.posts ?? [];
}

/** Adds these posts, due now. It is called before a commit, so that a crash cannot leave a changed post out. */
export async function watch(store: Store, paths: string[]): Promise<void> {
  await watchList.update(store, NAME, (list = EMPTY) => {
    return { ...list, posts: withDueAt(list.posts, paths, Date.now()) };
  });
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

function withDueAt(posts: WatchedPost[], paths: string[], dueAt: number): WatchedPost[] {
  const others = posts.filter(({ path }) => !paths.includes(path));
  return [...others, ...paths.map((path) => ({ path, dueAt }))];
}

export interface FinishedCheck extends WatchedPost {
  /** Whether the store still has any change or commit attempt for the post. */
  hasRecords: boolean;
}

/** After the hourly run's checks: a post that still has records is due again later, and any other is dropped. */
export async function reschedule(
  store: Store,
  checks: FinishedCheck[],
  { startedAt, nextCheckAt }: { startedAt: number; nextCheckAt: number },
): Promise<void> {
  function afterCheck(post: WatchedPost): WatchedPost[] {
    const check = checks.find(({ path }) => path === post.path);
    // Every commit sets `dueAt` to its start time. The post stays due if one began since, or may still be running.
    if (check?.dueAt !== post.dueAt || post.dueAt > startedAt - COMMIT_SETTLE_TIME) return [post];
    return check.hasRecords ? [{ ...post, dueAt: nextCheckAt }] : [];
  }
  await watchList.update(store, NAME, (list = EMPTY) => {
    return { ...list, posts: list.posts.flatMap(afterCheck) };
  });
}
