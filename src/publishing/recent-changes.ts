import * as v from "valibot";
import { MINUTE } from "../base/time.ts";
import { CommentSchema, type BuildInfo } from "../comments/build-data.ts";
import { commentIn } from "../comments/comment.ts";
import { postKey } from "../comments/posts.ts";
import type { Thread } from "../comments/thread.ts";
import type { Store } from "../ports/services.ts";
import { Records } from "../store/records.ts";

/*
 * The one record of a post's changes that are in git but perhaps not in the deployed site. Whether
 * one is built is decided by the build's commit, never by what the thread holds: a build that began
 * too early lacks the comment, and so does one made after the comment was deleted by hand.
 */

const ChangeSchema = v.object({
  /** As the commit's message names it. */
  id: v.string(),
  at: v.number(),
  /** Its commit may have triggered no deploy. */
  deferred: v.boolean(),
  commentId: v.string(),
  /** Missing if the thread has no such comment. */
  comment: v.optional(CommentSchema),
  /** When git had the comment so. This, and not when it was recorded, orders a comment's changes. */
  asOf: v.optional(v.number(), 0),
});
export type Change = v.InferOutput<typeof ChangeSchema>;

/** Stored before a commit and closed after it. If it stays open, only git can tell what happened. */
const AttemptSchema = v.object({ id: v.string(), at: v.number(), commentIds: v.array(v.string()) });
export type Attempt = v.InferOutput<typeof AttemptSchema>;

const RecentSchema = v.object({
  /** The latest for each comment. */
  changes: v.array(ChangeSchema),
  attempts: v.optional(v.array(AttemptSchema), []),
});
export type RecentChanges = v.InferOutput<typeof RecentSchema>;

const recentByPost = new Records("recentChanges", RecentSchema);
const NONE: RecentChanges = { changes: [], attempts: [] };

export async function recentChangesOn(store: Store, path: string): Promise<RecentChanges> {
  return (await recentByPost.get(store, postKey(path))) ?? NONE;
}

/** Writes only if something differs. Gives the record as it then is. */
export function updateRecent(
  store: Store,
  path: string,
  change: (recent: RecentChanges) => RecentChanges,
): Promise<RecentChanges> {
  return recentByPost.updateOr(store, postKey(path), NONE, change);
}

/** A change for each comment of the attempt, as this thread has it. Git had that at the time `asOf`. */
export function changesIn(thread: Thread, { id, at, commentIds }: Attempt, asOf = at): Change[] {
  return commentIds.map((commentId) => {
    return { id, at, deferred: true, commentId, comment: commentIn(thread, commentId), asOf };
  });
}

/** Records these changes and closes these attempts. One that comes late replaces no newer one, and no removal. */
export function withRecorded(
  recent: RecentChanges,
  changes: Change[],
  closed: Attempt[] = [],
): RecentChanges {
  const latest = new Map(recent.changes.map((change) => [change.commentId, change]));
  for (const change of changes) {
    const known = latest.get(change.commentId);
    const isLater = !known?.comment?.deleted && change.asOf >= (known?.asOf ?? 0);
    if (isLater || change.comment?.deleted) latest.set(change.commentId, change);
  }
  const attempts = recent.attempts.filter(({ id }) => !closed.some((one) => one.id === id));
  return { changes: [...latest.values()], attempts };
}

/** The build lists the latest commits that it has, and a time before which it has them all. */
export function isUnbuilt({ id, at }: Change | Attempt, build: BuildInfo): boolean {
  return at >= build.before && !build.changes.includes(id);
}

/** For half an hour after a build that another host serves, readers may still get the one before it. */
export function isSettling(build: BuildInfo): boolean {
  return Date.now() < (build.at ?? 0) + 30 * MINUTE;
}

/** The changes that a reader's page, or the data beside it, may lack. */
export function unseenOf(changes: Change[], build: BuildInfo): Change[] {
  return changes.filter((change) => isSettling(build) || isUnbuilt(change, build));
}
