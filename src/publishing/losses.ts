import { mapConcurrent } from "../base/concurrency.ts";
import type { Store } from "../ports/services.ts";
import { submissions } from "../store/submissions.ts";
import { recentChangesOn, updateRecent, type Loss } from "./recent-changes.ts";
import { watch, watchedPosts } from "./watch-list.ts";

/* A loss is a moderator's decision that git no longer has, as after a force-push. It is kept with its post's changes. */

export type LossOnPost = Loss & { path: string };

/** Lists the losses that still wait for the owner. */
export async function openLosses(store: Store): Promise<LossOnPost[]> {
  const posts = (await watchedPosts(store)).filter(({ hasLosses }) => hasLosses);
  const losses = await mapConcurrent(posts, async ({ path }) =>
    (await recentChangesOn(store, path)).losses.map((loss) => ({ ...loss, path })),
  );
  // A lost approval waits in the queue too, and may have been decided there.
  const open = await mapConcurrent(losses.flat(), async (loss) => {
    const submission = loss.submission && (await submissions.get(store, loss.submission.id));
    return !loss.submission || submission?.status === "waiting" ? [loss] : [];
  });
  return open.flat();
}

/** Stores a loss in the place of the comment's recent change. */
export async function recordLoss(store: Store, { path, ...loss }: LossOnPost): Promise<void> {
  await watch(store, [path], { hasLosses: true });
  const isOther = ({ commentId }: { commentId: string }): boolean => commentId !== loss.commentId;
  await updateRecent(store, path, ({ changes, attempts, losses }) => {
    return {
      changes: changes.filter(isOther),
      attempts,
      losses: [...losses.filter(isOther), loss],
    };
  });
}

export async function forgetLoss(store: Store, { path, commentId }: LossOnPost): Promise<void> {
  await updateRecent(store, path, (recent) => {
    return { ...recent, losses: recent.losses.filter((loss) => loss.commentId !== commentId) };
  });
}
