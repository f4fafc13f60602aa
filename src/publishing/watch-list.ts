import * as v from "valibot";
import { postKey } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { Records } from "../store/records.ts";
import { readPosts } from "./read-build.ts";
import { recentByPost } from "./recent-changes.ts";

/* The posts that have recent changes, so that nobody has to look at every post. */

/** `dueAt` is when the hourly run should next look at the post. */
const WatchedSchema = v.object({ path: v.string(), dueAt: v.optional(v.number(), 0) });
export type Watched = v.InferOutput<typeof WatchedSchema>;

const list = new Records(
  "changed/",
  v.object({ posts: v.array(WatchedSchema), isComplete: v.optional(v.boolean()) }),
);
const NAME = "posts";

export async function watchedPosts(store: Store): Promise<Watched[]> {
  return (await list.get(store, NAME))?.posts ?? [];
}

export async function updateWatched(
  store: Store,
  change: (posts: Watched[]) => Watched[],
): Promise<void> {
  await list.update(store, NAME, (known) => ({ ...known, posts: change(known?.posts ?? []) }));
}

/** Before each commit, so that a crash can leave one post too many but never one too few. */
export function watch(store: Store, paths: string[]): Promise<void> {
  return updateWatched(store, (posts) => withDue(posts, paths, Date.now()));
}

/** For the hourly run. Format 1 had no list, so the first run adds every post that has a record. */
export async function allWatchedPosts(services: Services): Promise<Watched[]> {
  const { store } = services;
  const known = await list.get(store, NAME);
  if (known?.isComplete) return known.posts;
  const keys = new Set(await recentByPost.names(store));
  const listed = keys.size > 0 ? (await readPosts(services)).all() : [];
  const paths = listed.map(({ path }) => path).filter((path) => keys.has(postKey(path)));
  const { value } = await list.update(store, NAME, (latest) => {
    const posts = latest?.posts ?? [];
    const missing = paths.filter((path) => !posts.some((post) => post.path === path));
    return { posts: withDue(posts, missing, 0), isComplete: true };
  });
  return value?.posts ?? [];
}

function withDue(posts: Watched[], paths: string[], dueAt: number): Watched[] {
  const others = posts.filter(({ path }) => !paths.includes(path));
  return [...others, ...paths.map((path) => ({ path, dueAt }))];
}
