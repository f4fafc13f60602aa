import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { decisionBy, toTakenDown } from "../comments/life-cycle.ts";
import { commentIdFrom, withRemovalMarker } from "../comments/thread.ts";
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
 * Removes a comment, whoever asks, and erases what the store has of it. A marker with its id takes its
 * place, even if the comment is not in the file yet, so that no approval or import can add it. Safe to
 * repeat.
 */
export async function remove(services: ActorServices, target: TargetComment): Promise<Published> {
  const { path, file, commentId, version } = target;
  const deployed = await liveThread(services, path);
  const published = await changeComment(services, target, "removed", (thread) => {
    // A missing file is read as an empty document.
    const hasFile = "comments" in thread.document;
    // Neither git nor the site has the post, so there is nothing to remove.
    if (!hasFile && !deployed) return thread;
    // The site shows comments but git has no file: the read has failed, or the file was moved since the last build.
    if (!hasFile && deployed?.comments.length) {
      const advice = "If its post was just renamed, wait for the site to be built.";
      throw new Problem(`${file} could not be found. Nothing was changed. ${advice}`, 502);
    }
    const entry = thread.entries.get(commentId);
    if (entry && entry.deleted !== true) requireVersion(entry, version);
    return withRemovalMarker(thread, commentId);
  });
  try {
    const { reader } = await forgetComment(services, commentId);
    // A removal by a moderator ends the writer's trusted status.
    if (services.actor.kind === "moderator")
      await recordInHistory(services.store, reader, commentId, "removed");
    return published;
  } catch (error) {
    return { ...published, storeError: messageOf(error) };
  }
}

/** Erases a removed comment's submissions and its subscription. Returns the id of the reader who wrote it. */
export async function forgetComment(
  services: ActorServices,
  commentId: string,
): Promise<{ reader?: string }> {
  const { store } = services;
  const origin = await originOf(store, commentId);
  // A comment has a submission for its first text, and one for each edit. Older stores list only edits.
  const listsFirstText = origin.submissions.some((id) => commentIdFrom(id) === commentId);
  const unlisted = listsFirstText ? [] : await findSubmissionsOf(store, commentId);
  await mapConcurrent([...unlisted, ...origin.submissions], async (id) => {
    const submission = await submissions.get(store, id);
    if (submission)
      await updateSubmission(services, submission, toTakenDown(decisionBy(services.actor)));
  });
  await endSubscriptionTo(store, commentId);
  return origin;
}
