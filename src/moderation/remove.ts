import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf } from "../base/problem.ts";
import { decisionBy, toTakenDown } from "../comments/life-cycle.ts";
import { commentIdFrom, withRemovalMarker } from "../comments/thread.ts";
import { endSubscriptionTo } from "../notices/subscriptions.ts";
import type { ActorServices } from "../ports/services.ts";
import type { Published } from "../publishing/change-thread.ts";
import { findSubmissionsOf } from "../store/older-formats.ts";
import { submissions } from "../store/submissions.ts";
import { changeComment, requireVersion, type TargetComment } from "./change-published.ts";
import { markAbsent, originOf } from "./origins.ts";
import { recordInHistory } from "./readers/known-readers.ts";
import { updateSubmission } from "./update-submission.ts";

/**
 * Removes a comment from git, for a moderator or its writer, and erases what the store has of it. A marker with
 * its id goes into the file even if the comment is not there yet, so no approval or import can add it. Idempotent.
 */
export async function remove(services: ActorServices, target: TargetComment): Promise<Published> {
  const { post, commentId, version } = target;
  const published = await changeComment(services, target, "removed", (thread) => {
    // The whole post is gone, from git and from the site, so no marker is needed.
    if (!post && !("comments" in thread.document)) return thread;
    const entry = thread.entries.get(commentId);
    if (entry && entry.deleted !== true) requireVersion(entry, version);
    return withRemovalMarker(thread, commentId);
  });
  try {
    const { reader } = await erasePrivateData(services, commentId);
    // A removal by a moderator ends the trust that lets the writer's comments be published automatically.
    if (services.actor.kind === "moderator")
      await recordInHistory(services.store, reader, commentId, "removed");
    return published;
  } catch (error) {
    return { ...published, storeError: messageOf(error) };
  }
}

/** Erases a removed comment's submissions and its subscription. Returns the hash that identifies its writer. */
export async function erasePrivateData(
  services: ActorServices,
  commentId: string,
): Promise<{ reader?: string }> {
  const { store } = services;
  // A comment has one original submission, and one more for each edit. Its id is derived from the original's.
  const { reader, submissions: ids } = await originOf(store, commentId);
  const includesOriginal = ids.some((id) => commentIdFrom(id) === commentId);
  // Earlier releases listed only the edits, so there the original has to be searched for.
  const unlistedIds = includesOriginal ? [] : await findSubmissionsOf(store, commentId);
  const takeDownAndErase = toTakenDown(decisionBy(services.actor));
  await mapConcurrent([...unlistedIds, ...ids], async (id) => {
    const submission = await submissions.get(store, id);
    if (submission) await updateSubmission(services, submission, takeDownAndErase);
  });
  await endSubscriptionTo(store, commentId);
  await markAbsent(store, commentId);
  return { reader };
}
