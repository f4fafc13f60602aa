import * as v from "valibot";
import { MINUTE } from "../base/time.ts";
import { CommentSchema, type BuildInfo } from "../comments/build-data.ts";
import { commentIn } from "../comments/comment.ts";
import { postHash } from "../comments/posts.ts";
import type { Thread } from "../comments/thread.ts";
import type { Store } from "../ports/services.ts";
import { Records } from "../store/records.ts";

/*
 * A deploy takes a while, and is rationed. So that a comment shows at once, the store keeps each post's changes that
 * are committed but perhaps not deployed, and the API adds them to the built thread. A change is built once the
 * deployed build includes its commit. Commits are compared, not content, which the owner may have edited.
 */

const ChangeSchema = v.object({
  /** An id that Postbag puts into the commit's message, so that a build can list the changes that it includes. */
  id: v.string(),
  /** When that commit was made. */
  at: v.number(),
  /** True unless the commit is known to have triggered a deploy. */
  deferred: v.boolean(),
  commentId: v.string(),
  /** The comment after the change. Missing if the thread then had no such comment. */
  comment: v.optional(CommentSchema),
  /** When git was seen to have the comment in this state. Changes to one comment are ordered by this time. */
  asOf: v.optional(v.number(), 0),
});
export type Change = v.InferOutput<typeof ChangeSchema>;

/** Stored before a commit and deleted after it. A leftover one means a crash, and git must be asked what happened. */
const AttemptSchema = v.object({ id: v.string(), at: v.number(), commentIds: v.array(v.string()) });
export type Attempt = v.InferOutput<typeof AttemptSchema>;

const RecentSchema = v.object({
  /** The latest change to each comment. */
  changes: v.array(ChangeSchema),
  attempts: v.optional(v.array(AttemptSchema), []),
});
export type RecentChanges = v.InferOutput<typeof RecentSchema>;

const recentByPost = new Records("recentChanges", RecentSchema);
const NONE: RecentChanges = { changes: [], attempts: [] };

export async function recentChangesOn(store: Store, path: string): Promise<RecentChanges> {
  return (await recentByPost.get(store, postHash(path))) ?? NONE;
}

/** Changes the record, with no write if nothing differs, and returns it. */
export function updateRecent(
  store: Store,
  path: string,
  change: (recent: RecentChanges) => RecentChanges,
): Promise<RecentChanges> {
  return recentByPost.updateOr(store, postHash(path), NONE, change);
}

/** Makes a change for each of the attempt's comments, from the thread as git had it at the time `asOf`. */
export function changesIn(thread: Thread, { id, at, commentIds }: Attempt, asOf = at): Change[] {
  return commentIds.map((commentId) => {
    return { id, at, deferred: true, commentId, comment: commentIn(thread, commentId), asOf };
  });
}

/** Adds the changes, and drops the attempts whose outcome is known. A removal always wins, or else the newer change. */
export function withRecorded(
  recent: RecentChanges,
  changes: Change[],
  closedAttempts: Attempt[] = [],
): RecentChanges {
  const latest = new Map(recent.changes.map((change) => [change.commentId, change]));
  for (const change of changes) {
    const previous = latest.get(change.commentId);
    const supersedes = !previous?.comment?.deleted && change.asOf >= (previous?.asOf ?? 0);
    if (change.comment?.deleted || supersedes) latest.set(change.commentId, change);
  }
  const attempts = recent.attempts.filter(({ id }) => !closedAttempts.some((one) => one.id === id));
  return { changes: [...latest.values()], attempts };
}

/** Whether the build lacks the change. A build has all changes older than its `before`, and lists later ones by id. */
export function isUnbuilt({ id, at }: Change | Attempt, build: BuildInfo): boolean {
  return at >= build.before && !build.changes.includes(id);
}

/**
 * Whether readers may still get the previous build. A separate static host, such as GitHub Pages, can serve old
 * files for some minutes. `build.at`, the build's time, is set only on such sites, so this is false on others.
 */
export function mayServePreviousBuild(build: BuildInfo): boolean {
  return Date.now() < (build.at ?? 0) + 30 * MINUTE;
}

/** The changes that the files being served may lack: all of them while an old build lingers, or else the unbuilt. */
export function possiblyUnserved(changes: Change[], build: BuildInfo): Change[] {
  return changes.filter((change) => mayServePreviousBuild(build) || isUnbuilt(change, build));
}
