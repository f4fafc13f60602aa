import * as v from "valibot";
import type { Services, Store } from "../ports/services.ts";
import { findChangedPosts } from "../store/older-formats.ts";
import { Records } from "../store/records.ts";
import { readPosts } from "./read-build.ts";

/* The watch list names the posts whose comments have changed lately, so that no code has to scan every post. */

/** `dueAt` is when the hourly run should next look at the post. */
const WatchedSchema = v.object({ path: v.string(), dueAt: v.optional(v.number(), 0) });
export type WatchedPost = v.InferOutput<typeof WatchedSchema>;

/** `isComplete` is set once the list also has the posts that changed before Postbag kept such a list. */
const ListSchema = v.object({ posts: v.array(WatchedSchema), isComplete: v.optional(v.boolean()) });
const watchList = new Records("watchList", ListSchema);
const NAME = "posts";

export async function watchedPosts(store: Store): Promise<WatchedPost[]> {
  return (await watchList.get(store, NAME))?.posts ?? [];
}

export async function updateWatched(
  store: Store,
  change: (posts: WatchedPost[]) => WatchedPost[],
): Promise<void> {
  await watchList.update(store, NAME, (list) => ({ ...list, posts: change(list?.posts ?? []) }));
}

/** Adds these posts, due now. It is called before a commit, so that a crash cannot leave a changed post out. */
export function watch(store: Store, paths: string[]): Promise<void> {
  return updateWatched(store, (posts) => withDueAt(posts, paths, Date.now()));
}

/** Like `watchedPosts`, but first completes the list if it is not yet complete. The hourly run uses this. */
export async function allWatchedPosts(services: Services): Promise<WatchedPost[]> {
  const { store } = services;
  const list = await watchList.get(store, NAME);
  if (list?.isComplete) return list.posts;
  const changedPaths = await findChangedPosts(store, () => readPosts(services));
  const { value } = await watchList.update(store, NAME, (latest) => {
    const posts = latest?.posts ?? [];
    const missingPaths = changedPaths.filter((path) => !posts.some((post) => post.path === path));
    return { posts: withDueAt(posts, missingPaths, 0), isComplete: true };
  });
  return value?.posts ?? [];
}

function withDueAt(posts: WatchedPost[], paths: string[], dueAt: number): WatchedPost[] {
  const others = posts.filter(({ path }) => !paths.includes(path));
  return [...others, ...paths.map((path) => ({ path, dueAt }))];
}
