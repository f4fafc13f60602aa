import * as v from "valibot";
import type { Services, Store } from "../ports/services.ts";
import { findChangedPosts } from "../store/older-formats.ts";
import { Records } from "../store/records.ts";
import { readPosts } from "./read-build.ts";

/* An index of the posts that have recent changes, so that nobody has to look at every post. */

/** `dueAt` is when the hourly run should next look at the post. */
const WatchedSchema = v.object({ path: v.string(), dueAt: v.optional(v.number(), 0) });
export type WatchedPost = v.InferOutput<typeof WatchedSchema>;

const list = new Records(
  "watchList",
  v.object({ posts: v.array(WatchedSchema), isComplete: v.optional(v.boolean()) }),
);
const NAME = "posts";

export async function watchedPosts(store: Store): Promise<WatchedPost[]> {
  return (await list.get(store, NAME))?.posts ?? [];
}

export async function updateWatched(
  store: Store,
  change: (posts: WatchedPost[]) => WatchedPost[],
): Promise<void> {
  await list.update(store, NAME, (known) => ({ ...known, posts: change(known?.posts ?? []) }));
}

/** Adds these posts, due now. It is called before a commit, so that a crash cannot leave a changed post out. */
export function watch(store: Store, paths: string[]): Promise<void> {
  return updateWatched(store, (posts) => withDue(posts, paths, Date.now()));
}

/** The list for the hourly run. The first call adds the changed posts of a store that is older than the list. */
export async function allWatchedPosts(services: Services): Promise<WatchedPost[]> {
  const { store } = services;
  const known = await list.get(store, NAME);
  if (known?.isComplete) return known.posts;
  const paths = await findChangedPosts(store, () => readPosts(services));
  const { value } = await list.update(store, NAME, (latest) => {
    const posts = latest?.posts ?? [];
    const missing = paths.filter((path) => !posts.some((post) => post.path === path));
    return { posts: withDue(posts, missing, 0), isComplete: true };
  });
  return value?.posts ?? [];
}

function withDue(posts: WatchedPost[], paths: string[], dueAt: number): WatchedPost[] {
  const others = posts.filter(({ path }) => !paths.includes(path));
  return [...others, ...paths.map((path) => ({ path, dueAt }))];
}
