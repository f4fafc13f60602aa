import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { decisionBy, takenDown } from "../comments/life-cycle.ts";
import { commentIdFrom, withoutEntry } from "../comments/thread.ts";
import { endSubscriptionTo } from "../notices/subscriptions.ts";
import type { ActorServices } from "../ports/services.ts";
import type { Published } from "../publishing/change-thread.ts";
import { liveThread } from "../publishing/live-thread.ts";
import { findSubmissionsOf } from "../store/older-formats.ts";
import { submissions } from "../store/submissions.ts";
import { changeComment, requireVersion, type TargetComment } from "./change-published.ts";
import { originOf } from "./origins.ts";
import { recordInHistory } from "./readers/known-readers.ts";
import { updateSubmission } from "./update-submission.ts";

/**
 * The one way that a comment leaves a thread, whoever asks. A marker takes its place, even before the
 * comment has come, so that no approval or import can add it again. Safe to repeat.
 */
export async function remove(services: ActorServices, target: TargetComment): Promise<Published> {
  const { path, file, commentId, version } = target;
  const live = await liveThread(services, path);
  const published = await changeComment(services, target, "removed", (thread) => {
    const hasFile = "comments" in thread.document;
    // The post is gone, with its thread.
    if (!hasFile && !live) return thread;
    // A read has failed, or the thread has moved and the site is not built yet.
    if (!hasFile && live?.comments.length) {
      const advice = "If its post was just renamed, wait for the site to be built.";
      throw new Problem(`${file} could not be found. Nothing was changed. ${advice}`, 502);
    }
    const entry = thread.entries.get(commentId);
    if (entry && entry.deleted !== true) requireVersion(entry, version);
    return withoutEntry(thread, commentId);
  });
  try {
    const { reader } = await forgetComment(services, commentId);
    // That costs its writer their trust.
    if (services.actor.kind === "moderator")
      await recordInHistory(services.store, reader, commentId, "removed");
    return published;
  } catch (error) {
    return { ...published, unrecorded: messageOf(error) };
  }
}

/** Erases what the store has of a removed comment. Gives who wrote it. */
export async function forgetComment(
  services: ActorServices,
  commentId: string,
): Promise<{ reader?: string }> {
  const { store } = services;
  const origin = await originOf(store, commentId);
  const hasFirst = origin.submissions.some((id) => commentIdFrom(id) === commentId);
  // An older store does not name the comment's first submission in its origin.
  const unlisted = hasFirst ? [] : await findSubmissionsOf(store, commentId);
  await mapConcurrent([...unlisted, ...origin.submissions], async (id) => {
    const submission = await submissions.get(store, id);
    if (submission)
      await updateSubmission(services, submission, takenDown(decisionBy(services.actor)));
  });
  await endSubscriptionTo(store, commentId);
  return origin;
}
