import * as v from "valibot";
import { MINUTE } from "../base/time.ts";
import { CommentSchema, type BuildInfo } from "../comments/build-data.ts";
import type { Comment } from "../comments/comment.ts";
import { postKey } from "../comments/posts.ts";
import { Records } from "../ports/records.ts";
import type { Store } from "../ports/store.ts";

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

export const changesByPost = new Records("changes/", v.object({ changes: v.array(ChangeSchema) }));

/** `committed` is false for a repeat, which only fills in what an attempt before it left out. Gives all of the post's. */
export async function noteChanges(
  store: Store,
  path: string,
  changes: Change[],
  committed: boolean,
): Promise<Change[]> {
  const { value } = await changesByPost.update(store, postKey(path), (record) => {
    const latest = new Map(record?.changes.map((change) => [change.commentId, change]));
    for (const change of changes) {
      const known = latest.get(change.commentId);
      const isNoted = known && JSON.stringify(known.comment) === JSON.stringify(change.comment);
      if (committed || !isNoted) latest.set(change.commentId, change);
    }
    return { changes: [...latest.values()] };
  });
  return value?.changes ?? [];
}

export async function changesTo(store: Store, path: string): Promise<Change[]> {
  return (await changesByPost.get(store, postKey(path)))?.changes ?? [];
}

export function unbuiltOf<T extends Pick<Change, "id" | "at">>(
  changes: T[],
  build: BuildInfo,
): T[] {
  return changes.filter(({ id, at }) => at >= build.before && !build.changes.includes(id));
}

/** Time for a build to be deployed, and for the copies of the one before it to run out. */
const SETTLING = 30 * MINUTE;

/** The changes that a reader's page, or the data beside it, may lack. */
export function unseenOf<T extends Pick<Change, "id" | "at">>(changes: T[], build: BuildInfo): T[] {
  return Date.now() < (build.at ?? 0) + SETTLING ? changes : unbuiltOf(changes, build);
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
