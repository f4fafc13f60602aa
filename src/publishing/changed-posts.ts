import * as v from "valibot";
import { MANY, mapSome } from "../base/concurrency.ts";
import { postKey } from "../comments/posts.ts";
import { Records } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { readPosts } from "./read-build.ts";
import { changesByPost, type Change } from "./unbuilt-changes.ts";

/*
 * One record that names every post with recent changes. With it, neither a page view nor the hourly
 * run has to look at the posts one by one.
 */

const ChangedPostSchema = v.object({
  path: v.string(),
  changes: v.array(v.object({ id: v.string(), at: v.number(), deferred: v.boolean() })),
  /** The CDN is known to have nothing from before this time. */
  purgedAt: v.optional(v.number()),
});
export type ChangedPost = v.InferOutput<typeof ChangedPostSchema>;

const IndexSchema = v.object({
  posts: v.array(ChangedPostSchema),
  /** A store from before this record is read into it, in the order of its keys, up to this one. */
  readUpTo: v.string(),
});
type Index = v.InferOutput<typeof IndexSchema>;

const index = new Records("changed/", IndexSchema);
const NAME = "posts";
const EMPTY: Index = { posts: [], readUpTo: "" };
const THE_END = "~";

export async function updateChangedPosts(
  store: Store,
  change: (posts: ChangedPost[]) => ChangedPost[],
): Promise<void> {
  await index.update(store, NAME, (known = EMPTY) => ({ ...known, posts: change(known.posts) }));
}

/** Safe to repeat. */
export function withPosts(known: ChangedPost[], added: ChangedPost[]): ChangedPost[] {
  const byPath = new Map(known.map((post) => [post.path, post]));
  for (const { path, changes } of added) {
    const all = [...(byPath.get(path)?.changes ?? []), ...changes];
    const distinct = new Map(all.map(({ id, at, deferred }) => [id, { id, at, deferred }]));
    byPath.set(path, { ...byPath.get(path), path, changes: [...distinct.values()] });
  }
  return [...byPath.values()];
}

/** As far as the record has them, which is all of them unless the store is older than it. */
export async function knownChangedPosts(store: Store): Promise<ChangedPost[]> {
  return (await index.get(store, NAME))?.posts ?? [];
}

/** Nothing, if an older store could not be read in by `until`. The next call goes on with it. */
export async function changedPosts(
  services: Services,
  until: number,
): Promise<ChangedPost[] | undefined> {
  const known = (await index.get(services.store, NAME)) ?? EMPTY;
  const { posts, readUpTo } =
    known.readUpTo === THE_END ? known : await readIn(services, known.readUpTo, until);
  return readUpTo === THE_END ? posts : undefined;
}

async function readIn(services: Services, from: string, until: number): Promise<Index> {
  const { store } = services;
  const keys = (await changesByPost.names(store)).filter((key) => key > from);
  const records = await mapSome(keys, (key) => changesByPost.get(store, key), until, MANY);
  const readUpTo = records.length === keys.length ? THE_END : (keys[records.length - 1] ?? from);
  const byKey = new Map(records.map((record, place) => [keys[place], record?.changes ?? []]));
  const listed = records.some((record) => record?.changes.length)
    ? (await readPosts(services)).all()
    : [];
  const found = listed
    .map(({ path }) => ({ path, changes: byKey.get(postKey(path)) ?? [] }))
    .filter(({ changes }) => changes.length > 0);
  const { value = EMPTY } = await index.update(store, NAME, (known = EMPTY) => ({
    posts: withPosts(known.posts, found),
    readUpTo: readUpTo > known.readUpTo ? readUpTo : known.readUpTo,
  }));
  return value;
}

export function lastChangeAt(changes: Pick<Change, "at">[]): number {
  return changes.reduce((latest, { at }) => Math.max(latest, at), 0);
}
