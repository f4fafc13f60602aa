import * as v from "valibot";
import { mapSome } from "../base/concurrency.ts";
import { DAY } from "../base/time.ts";
import { type BuildInfo, CommentSchema } from "../comments/build-data.ts";
import type { Comment } from "../comments/comment.ts";
import { postKey } from "../comments/posts.ts";
import { Records } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { lastDeployAt, triggerRebuild } from "./deploy-budget.ts";
import { readBuildInfo } from "./read-build.ts";

/*
 * Changes that are in git but perhaps not in the deployed site. Whether one is built is decided by
 * the build's commit, never by what the thread holds: a build that began too early lacks the
 * comment, and so does one made after the comment was deleted by hand.
 */

const ChangeSchema = v.object({
  /** As the commit's message names it. */
  id: v.string(),
  at: v.number(),
  /** Its commit triggered no deploy. */
  deferred: v.boolean(),
  commentId: v.string(),
  /** Missing when the comment was removed. */
  comment: v.optional(CommentSchema),
});
export type Change = v.InferOutput<typeof ChangeSchema>;

const changesByPost = new Records("changes/", v.object({ changes: v.array(ChangeSchema) }));

/** `committed` is false for a repeat, which only fills in what an attempt before it left out. */
export async function noteChanges(
  store: Store,
  path: string,
  changes: Change[],
  committed: boolean,
): Promise<void> {
  await changesByPost.update(store, postKey(path), (record) => {
    const latest = new Map(record?.changes.map((change) => [change.commentId, change]));
    for (const change of changes) {
      const known = latest.get(change.commentId);
      const isNoted = known && JSON.stringify(known.comment) === JSON.stringify(change.comment);
      if (committed || !isNoted) latest.set(change.commentId, change);
    }
    return { changes: [...latest.values()] };
  });
}

export async function changesTo(store: Store, path: string): Promise<Change[]> {
  return (await changesByPost.get(store, postKey(path)))?.changes ?? [];
}

export async function keysOfChangedPosts(store: Store): Promise<Set<string>> {
  return new Set(await changesByPost.names(store));
}

export function unbuiltOf(changes: Change[], build: BuildInfo): Change[] {
  return changes.filter(({ id, at }) => at >= build.before && !build.changes.includes(id));
}

export function withChanges(built: Comment[], changes: Change[]): Comment[] {
  const comments = [...built];
  for (const { commentId, comment } of changes) {
    const place = comments.findIndex(({ id }) => id === commentId);
    if (place >= 0) comments.splice(place, 1, ...(comment ? [comment] : []));
    else if (comment) {
      comments.splice(comments.findLastIndex(({ date }) => date <= comment.date) + 1, 0, comment);
    }
  }
  return comments;
}

/** Rebuilds if some change has no deploy coming, and forgets the changes that are built. */
export async function catchUp(services: Services, until: number): Promise<void> {
  const { store } = services;
  // In a new order each time, so that a run that is cut short does not always miss the same posts.
  const keys = (await changesByPost.names(store)).sort(() => Math.random() - 0.5);
  if (keys.length === 0) return;
  const [build, lastDeploy] = await Promise.all([readBuildInfo(services), lastDeployAt(store)]);
  const unbuilt = (await mapSome(keys, (key) => forgetBuilt(store, key, build), until)).flat();
  const isOwed = ({ at, deferred }: Change): boolean =>
    (deferred && at >= Math.floor(lastDeploy)) ||
    // A deploy was triggered, and has failed or never began.
    Math.max(at, lastDeploy) < Date.now() - DAY;
  if (unbuilt.some(isOwed)) await triggerRebuild(services, until);
}

/**
 * Gives those that are not built. The built stay a day, in case the deploy is rolled back. An empty
 * record stays too: the store has no conditional delete, and an approval could be writing to it.
 */
async function forgetBuilt(store: Store, key: string, build: BuildInfo): Promise<Change[]> {
  const { value } = await changesByPost.update(store, key, (record) => {
    const changes = record?.changes ?? [];
    const unbuilt = new Set(unbuiltOf(changes, build));
    const kept = changes.filter((change) => unbuilt.has(change) || change.at > Date.now() - DAY);
    return kept.length < changes.length ? { changes: kept } : undefined;
  });
  return unbuiltOf(value?.changes ?? [], build);
}
