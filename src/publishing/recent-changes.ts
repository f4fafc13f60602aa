import * as v from "valibot";
import { textOf } from "../base/json.ts";
import { MINUTE } from "../base/time.ts";
import { CommentSchema, type BuildInfo } from "../comments/build-data.ts";
import { commentIn, isShown, looksTheSame } from "../comments/comment.ts";
import { postHash } from "../comments/posts.ts";
import type { Thread } from "../comments/thread.ts";
import type { Store } from "../ports/services.ts";
import { Records } from "../store/records.ts";
import { COMMIT_SETTLE_TIME } from "./commit.ts";

/*
 * A deploy takes a while, and is rationed. So that a comment shows at once, the store keeps each post's changes that
 * are committed but perhaps not deployed, and the API adds them to the built thread. A change is built once the
 * deployed build includes its commit. Commits are compared, not content, which the owner may have edited.
 * A change is kept for a while after its deploy, in case the owner rolls that back or git loses the commit.
 */

const ChangeSchema = v.object({
  /** An id that Postbag puts into the commit's message, so that a build can list the changes that it includes. */
  id: v.string(),
  /** The ids of other attempts at the same change. It is not always known which one has landed. */
  otherIds: v.optional(v.array(v.string())),
  /** When that commit was made. */
  at: v.number(),
  /** True unless the commit is known to have triggered a deploy. */
  deferred: v.boolean(),
  commentId: v.string(),
  /** The comment after the change. Missing if the thread then had no such comment. */
  comment: v.optional(CommentSchema),
  /** The comment's source, by which the change can be made again. */
  markdown: v.optional(v.string()),
  /** Set once a deploy has had the change. A later one that lacks it is the owner's rollback. */
  wasDeployed: v.optional(v.boolean()),
  /** When git was seen to have the comment in this state. Changes to one comment are ordered by this time. */
  asOf: v.optional(v.number(), 0),
});
export type Change = v.InferOutput<typeof ChangeSchema>;

/** The id of a change that only hides a comment, and was never committed. */
export const NO_COMMIT = "";
export const hasCommit = ({ id }: Change): boolean => id !== NO_COMMIT;

/** Stored before a commit and deleted after it. A leftover one means a crash, and git must be asked what happened. */
const AttemptSchema = v.object({ id: v.string(), at: v.number(), commentIds: v.array(v.string()) });
export type Attempt = v.InferOutput<typeof AttemptSchema>;

/** A change whose commit is no longer on the branch, as after a force-push. It waits for the owner to redo it. */
const LossSchema = v.object({
  ...v.pick(ChangeSchema, ["commentId", "comment", "markdown"]).entries,
  /** Whether git then lacked the whole comment, and not only a change to it. */
  isMissing: v.boolean(),
  /** The start of the hourly run that found it. */
  foundAt: v.number(),
  /** For a lost approval: the submission, which is waiting again and has the text. */
  submission: v.optional(v.object({ id: v.string(), revision: v.optional(v.number()) })),
});
export type Loss = v.InferOutput<typeof LossSchema>;

const RecentSchema = v.object({
  /** The latest change to each comment. */
  changes: v.array(ChangeSchema),
  attempts: v.optional(v.array(AttemptSchema), []),
  losses: v.optional(v.array(LossSchema), []),
});
export type RecentChanges = v.InferOutput<typeof RecentSchema>;

const recentByPost = new Records("recentChanges", RecentSchema);
const NONE: RecentChanges = { changes: [], attempts: [], losses: [] };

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
    const comment = commentIn(thread, commentId);
    const markdown = isShown(comment) ? textOf(thread.entries.get(commentId)?.markdown) : "";
    return { id, at, deferred: true, commentId, comment, markdown: markdown || undefined, asOf };
  });
}

/** Adds the changes, and drops the attempts whose outcome is known and the losses that the changes make good. */
export function withRecorded(
  recent: RecentChanges,
  changes: Change[],
  closedAttempts: Attempt[] = [],
): RecentChanges {
  const latest = new Map(recent.changes.map((change) => [change.commentId, change]));
  for (const change of changes) {
    const previous = latest.get(change.commentId);
    latest.set(change.commentId, previous ? laterOf(previous, change) : change);
  }
  const attempts = recent.attempts.filter(({ id }) => !closedAttempts.some((one) => one.id === id));
  const losses = recent.losses.filter(
    (loss) => !changes.some((one) => one.commentId === loss.commentId),
  );
  return { changes: [...latest.values()], attempts, losses };
}

function laterOf(previous: Change, change: Change): Change {
  if (!looksTheSame(previous.comment, change.comment))
    return supersedes(change, previous) ? change : previous;
  // An attempt is made only if git lacks the change. So an earlier one can have landed only if the two have raced.
  const isLater = change.at >= previous.at || change.asOf === previous.asOf;
  const [later, earlier] = isLater ? [change, previous] : [previous, change];
  const racedIds =
    earlier.at > later.at - COMMIT_SETTLE_TIME ? [earlier.id, ...(earlier.otherIds ?? [])] : [];
  const otherIds = [...new Set([...racedIds, ...(later.otherIds ?? [])])].filter(
    (id) => id !== later.id && id !== NO_COMMIT,
  );
  const comment = later.comment ?? earlier.comment;
  return {
    ...later,
    comment,
    asOf: Math.max(later.asOf, earlier.asOf),
    otherIds: otherIds.length > 0 ? otherIds : undefined,
  };
}

/** The newer change wins. A removal wins a race, and gives way only if the owner has since put the comment back. */
function supersedes(change: Change, previous: Change): boolean {
  if (change.comment?.deleted) return true;
  return change.asOf >= previous.asOf + (previous.comment?.deleted ? COMMIT_SETTLE_TIME : 0);
}

/** Whether the build lacks the change. A build has all changes older than its `before`, and lists later ones by id. */
export function isUnbuilt({ id, at }: Pick<Change, "id" | "at">, build: BuildInfo): boolean {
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
