import { isShown } from "../comments/comment.ts";
import type { Services } from "../ports/services.ts";
import type { CommentLocation } from "./find-comment.ts";
import { liveThread } from "./live-thread.ts";
import { purgeNow } from "./purge.ts";
import {
  hasCommit,
  NO_COMMIT,
  recentChangesOn,
  updateRecent,
  type Change,
} from "./recent-changes.ts";
import { watch } from "./watch-list.ts";

/* After a rollback or a force-push, the site may show a comment that git does not. A change with no commit hides it. */

/** Has the API and the script leave the comment out, if they show it. */
export async function hideWithoutCommit(
  services: Services,
  { path, commentId }: CommentLocation,
): Promise<void> {
  const live = await liveThread(services, path);
  if (!isShown(live?.comments.find(({ id }) => id === commentId))) return;
  const hiding = {
    id: NO_COMMIT,
    at: Date.now(),
    deferred: false,
    wasDeployed: true,
    commentId,
    asOf: 0,
  };
  await watch(services.store, [path]);
  await updateRecent(services.store, path, (latest) => {
    const isChangedMeanwhile = latest.changes.some(
      (one) => one.commentId === commentId && hasCommit(one),
    );
    const others = latest.changes.filter((one) => one.commentId !== commentId);
    return isChangedMeanwhile ? latest : { ...latest, changes: [...others, hiding] };
  });
  await purgeNow(services, [path]);
}

export async function stopHiding(
  services: Services,
  { path, commentId }: CommentLocation,
): Promise<void> {
  const isKept = (change: Change): boolean => change.commentId !== commentId || hasCommit(change);
  if ((await recentChangesOn(services.store, path)).changes.every(isKept)) return;
  await updateRecent(services.store, path, (latest) => ({
    ...latest,
    changes: latest.changes.filter(isKept),
  }));
  await purgeNow(services, [path]);
}
