import { mapConcurrent } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { DAY } from "../base/time.ts";
import { commentIn, isShown, looksTheSame, type Comment } from "../comments/comment.ts";
import { TEXT_RETENTION } from "../comments/life-cycle.ts";
import { firstSubmission } from "../moderation/origins.ts";
import { COMMIT_SETTLE_TIME, READ_LAG } from "../publishing/commit.ts";
import { findComment } from "../publishing/find-comment.ts";
import { liveThread, type LiveThread } from "../publishing/live-thread.ts";
import type { LossOnPost } from "../publishing/losses.ts";
import { readPosts } from "../publishing/read-build.ts";
import * as recent from "../publishing/recent-changes.ts";
import type { FinishedCheck, WatchedPost } from "../publishing/watch-list.ts";
import { isOvertaken } from "./belief.ts";
import type { Comparison } from "./comparison.ts";
import { closeLoss } from "./redo.ts";
import { reconcile } from "./reconcile.ts";

/*
 * The hourly check of one post that has changed lately. The store has its recent "changes", and its "attempts":
 * commits that were begun and not confirmed. This asks git what became of both, and drops what is no longer needed.
 */

/** After a rollback, the API and the script go on hiding a removed comment for this long. */
const REMOVAL_RETENTION = 30 * DAY;

export interface CheckedPost extends FinishedCheck {
  /** The changes that no deploy has had yet, and that would show in the site's HTML. */
  undeployed: recent.Change[];
}

export async function checkPost(run: Comparison, post: WatchedPost): Promise<CheckedPost> {
  const { services } = run;
  const { path } = post;
  // The post's comments as last built and as now known. It is undefined if the site no longer has the post.
  const live = await liveThread(services, path);
  const { changes, losses } = await closeAttempts(run, path, live);
  // A settled post is not looked up in git as long as the build agrees with the store.
  const doubtful = changes.filter(
    (one) => !post.settled || differs(one, live?.builtComments ?? []),
  );
  const overtaken: recent.Change[] = [];
  for (const change of doubtful) {
    const { file } = await findComment(services, path, change.commentId);
    const inGit = commentIn(await run.threadInGit(file), change.commentId);
    // Even if git agrees with a removal, a crash may have kept it from erasing what is private.
    if (isShown(inGit) && looksTheSame(change.comment, inGit)) continue;
    await reconcile(run, path, change.commentId);
    if (isOvertaken(change, await firstSubmission(services.store, hashOf(change.commentId))))
      overtaken.push(change);
  }
  await mapConcurrent(losses, (loss) => forgetIfOver(run, { ...loss, path }));
  return { ...(await dropOldChanges(run, post, { live, overtaken })), post };
}

/** Records the changes that interrupted commits wrote to git, and deletes their attempts. Returns the new record. */
async function closeAttempts(
  run: Comparison,
  path: string,
  live: LiveThread | undefined,
): Promise<recent.RecentChanges> {
  const { services, build, startedAt } = run;
  const record = await recent.recentChangesOn(services.store, path);
  const timedOut = record.attempts.filter(({ at }) => at < startedAt - COMMIT_SETTLE_TIME);
  if (timedOut.length === 0) return record;
  const thread = await run.threadInGit((await readPosts(services)).fileOf(path));
  // A retry may have seen an attempt's result already. Git may since have been changed by hand.
  const isRecorded = ({ id, commentId }: recent.Change): boolean =>
    record.changes.some(
      (one) => one.commentId === commentId && [one.id, ...(one.otherIds ?? [])].includes(id),
    );
  // Git cannot tell which of several attempts on one comment succeeded, and the store keeps only the last. Those that
  // the build lacks are sorted last, so that when in doubt the site is rebuilt.
  const landed = timedOut
    .toSorted((a, b) => Number(recent.isUnbuilt(a, build)) - Number(recent.isUnbuilt(b, build)))
    .flatMap((attempt) => recent.changesIn(thread, attempt, startedAt - READ_LAG))
    .filter((change) => !isRecorded(change))
    .filter((change) => change.comment && live && differs(change, live.comments));
  return recent.updateRecent(services.store, path, (latest) =>
    recent.withRecorded(latest, landed, timedOut),
  );
}

/** A loss is over when git has the change again, the comment has been taken down, or its time is up. */
async function forgetIfOver(run: Comparison, loss: LossOnPost): Promise<void> {
  const { services } = run;
  const { path, commentId, comment, foundAt } = loss;
  const { file } = await findComment(services, path, commentId);
  const inGit = commentIn(await run.threadInGit(file), commentId);
  const isBack = comment ? looksTheSame(comment, inGit) : inGit !== undefined;
  const { status } = (await firstSubmission(services.store, hashOf(commentId))) ?? {};
  const isExpired = expiryOf({ ...loss, at: foundAt }) < Date.now();
  const isTakenDown = status === "deleted" || (status === "removed" && !isShown(inGit));
  if (isBack || isTakenDown || isExpired) await closeLoss(services, loss, inGit);
}

/** Notes which changes are deployed, drops those that have expired, and works out the post's next check. */
async function dropOldChanges(
  { services, build }: Comparison,
  { path, settled }: WatchedPost,
  { live, overtaken }: { live?: LiveThread; overtaken: recent.Change[] },
): Promise<Omit<CheckedPost, "post">> {
  const isLacking = (change: recent.Change): boolean =>
    live ? recent.isUnbuilt(change, build) && differs(change, live.builtComments) : false;
  // A CDN may still serve the previous build, which matters unless that had all the changes too.
  const isOldBuildServed = !settled && recent.mayServePreviousBuild(build);
  function isWorthKeeping(change: recent.Change): boolean {
    if (overtaken.some(({ id, commentId }) => id === change.id && commentId === change.commentId))
      return false;
    // The words on a post that was renamed are filed under its new key from now on.
    if (!live && isShown(change.comment) && !recent.isUnbuilt(change, build)) return false;
    return expiryOf(change) > Date.now() || isLacking(change) || isOldBuildServed;
  }
  const { changes, attempts, losses } = await recent.updateRecent(
    services.store,
    path,
    (latest) => {
      const noted = (one: recent.Change): recent.Change =>
        recent.isUnbuilt(one, build) ? one : { ...one, wasDeployed: true };
      return { ...latest, changes: latest.changes.filter(isWorthKeeping).map(noted) };
    },
  );
  if (changes.length + attempts.length + losses.length === 0) return { undeployed: [] };

  const undeployed = changes.filter((change) => !change.wasDeployed && isLacking(change));
  const last = changes.toSorted((a, b) => a.at - b.at).at(-1);
  const isBusy = attempts.length + losses.length > 0 || isOldBuildServed || changes.some(isLacking);
  if (!last || last.at > Date.now() - DAY || isBusy) {
    const hasLosses = losses.length > 0 || undefined;
    return { undeployed, next: { path, dueAt: Date.now() + DAY, hasLosses } };
  }
  const dueAt = Math.min(...changes.map(expiryOf));
  return { undeployed, next: { path, dueAt, settled: { id: last.id, at: last.at } } };
}

function expiryOf({ at, comment }: Pick<recent.Change, "at" | "comment">): number {
  return at + (isShown(comment) ? TEXT_RETENTION.approved : REMOVAL_RETENTION);
}

/** Whether the change would make its comment look different from how it does in `comments`. */
function differs({ commentId, comment }: recent.Change, comments: Comment[]): boolean {
  const counterpart = comments.find(({ id }) => id === commentId);
  return !looksTheSame(comment, counterpart);
}
