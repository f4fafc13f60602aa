import { mapSome } from "../base/concurrency.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { withoutEntry } from "../comments/edit-entry.ts";
import { decisionBy, takenDown } from "../comments/life-cycle.ts";
import { commentIdFrom } from "../comments/thread.ts";
import { endSubscriptionTo } from "../notices/subscriptions.ts";
import type { Published } from "../publishing/change-thread.ts";
import { liveThread } from "../publishing/live-thread.ts";
import { submissions } from "../store/submissions.ts";
import { changeComment, refuseStale, type Target } from "./change-published.ts";
import type { Acting } from "./log.ts";
import { originOf } from "./origins.ts";
import { idsOf } from "./queue.ts";
import { noteDeed } from "./readers/known-readers.ts";
import { takeStep } from "./update-submission.ts";

/** The one way that a comment leaves a thread, whoever asks and however it came. Safe to repeat. */
export async function remove(services: Acting, target: Target): Promise<Published> {
  const { path, file, commentId, version } = target;
  const live = await liveThread(services, path);
  const published = await changeComment(services, target, "removed", (thread) => {
    const hasFile = "comments" in thread.document;
    if (!hasFile && !live) return thread;
    // A read has failed, or the thread has moved and the site is not built yet.
    if (!hasFile && live?.comments.length) {
      const advice = "If its post was just renamed, wait for the site to be built.";
      throw new Problem(`${file} could not be found. Nothing was changed. ${advice}`, 502);
    }
    const entry = thread.entries.get(commentId);
    if (entry && entry.deleted !== true) refuseStale(entry, version);
    return withoutEntry(thread, commentId);
  });
  try {
    const { reader } = await forgetComment(services, commentId);
    if (services.actor.kind === "moderator")
      await noteDeed(services.store, reader, commentId, "removed");
    return published;
  } catch (error) {
    return { ...published, unrecorded: messageOf(error) };
  }
}

/** Erases what the store has of a comment that git has a marker for. Gives who wrote it. */
export async function forgetComment(
  services: Acting,
  commentId: string,
): Promise<{ reader?: string }> {
  const { store } = services;
  const origin = await originOf(store, commentId);
  // Formats 1 and 2 noted no origin, but an approved submission has a mark while it has its text.
  const marked = origin.submissions.some((id) => commentIdFrom(id) === commentId)
    ? []
    : [...(await idsOf(store, "approved"))].filter((id) => commentIdFrom(id) === commentId);
  await mapSome([...marked, ...origin.submissions], async (id) => {
    const submission = await submissions.get(store, id);
    if (submission) await takeStep(services, submission, takenDown(decisionBy(services.actor)));
  });
  await endSubscriptionTo(store, commentId);
  return origin;
}
