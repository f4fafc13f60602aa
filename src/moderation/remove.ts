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
 * Removes a comment from git, for a moderator or its writer, and erases what the store has of it. A marker with
 * its id goes into the file even if the comment is not there yet, so no approval or import can add it. Idempotent.
 */
export async function remove(services: ActorServices, target: TargetComment): Promise<Published> {
  const { path, file, commentId, version } = target;
  const threadOnSite = await liveThread(services, path);
  const published = await changeComment(services, target, "removed", (thread) => {
    // A missing file is read as an empty document.
    const hasFile = "comments" in thread.document;
    // Neither git nor the site has the post, so there is nothing to remove.
    if (!hasFile && !threadOnSite) return thread;
    // The site shows comments but git has no file: the read has failed, or the file was moved since the last build.
    if (!hasFile && threadOnSite?.comments.length) {
      const advice = "If its post was just renamed, wait for the site to be built.";
      throw new Problem(`${file} could not be found. Nothing was changed. ${advice}`, 502);
    }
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

/** Erases a removed comment's submissions and its subscription. Returns the id of the reader who wrote it. */
export async function erasePrivateData(
  services: ActorServices,
  commentId: string,
): Promise<{ reader?: string }> {
  const { store } = services;
  const origin = await originOf(store, commentId);
  // `origin` lists the submissions of the first text and of each edit. In older stores it lists only the edits.
  const listsFirstText = origin.submissions.some((id) => commentIdFrom(id) === commentId);
  const unlistedIds = listsFirstText ? [] : await findSubmissionsOf(store, commentId);
  await mapConcurrent([...unlistedIds, ...origin.submissions], async (id) => {
    const submission = await submissions.get(store, id);
    if (submission)
      await updateSubmission(services, submission, toTakenDown(decisionBy(services.actor)));
  });
  await endSubscriptionTo(store, commentId);
  return origin;
}
