import { Problem, tryTo } from "../base/problem.ts";
import type { Editable } from "../comments/form-fields.ts";
import { sanitise } from "../comments/html/sanitise.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { addEntries, versionOf, withKeys, type Entry, type Thread } from "../comments/thread.ts";
import { queueReaderMails } from "../notices/notify-readers.ts";
import type { ActorServices } from "../ports/services.ts";
import { publish, type Published } from "../publishing/change-thread.ts";
import { RETRY_PERIOD } from "../publishing/commit.ts";
import type { CommentLocation } from "../publishing/find-comment.ts";
import { purgeNow } from "../publishing/purge.ts";
import { writeLog } from "./log.ts";
import { authorEntry, validateForPublishing } from "./thread-entries.ts";

/* A moderator replies to, edits or pins a published comment: an "entry" in a thread file. remove.ts removes one. */

export interface TargetComment extends CommentLocation {
  /** A hash of the comment as the moderator last saw it. Without it, any version of the comment may be changed. */
  version?: string;
}

/** Publishes the author's reply. `nonce` is the same each time one form is sent, so a second tap adds nothing. */
export async function replyTo(
  services: ActorServices,
  target: TargetComment,
  { nonce, markdown }: { nonce: string; markdown: string },
): Promise<Published> {
  const parent = target.commentId;
  const seed = `${nonce} ${parent} ${markdown}`;
  const reply = await authorEntry(services, { seed, parent, markdown });
  const replyLocation = { ...target, commentId: reply.id };
  const published = await changeComment(services, replyLocation, "replied", (thread) => {
    if (!thread.entries.has(reply.id)) requireEntry(thread, parent);
    return addEntries(thread, [reply]);
  });
  for (const thread of published.threads.values()) {
    const newComment = { thread, commentId: reply.id, email: services.actor.email };
    await tryTo("notify a reader", () =>
      queueReaderMails(services, newComment).then((send) => send()),
    );
  }
  return published;
}

export function edit(
  services: ActorServices,
  target: TargetComment,
  typed: Editable,
): Promise<Published> {
  const { commentId, version } = target;
  const { name, url, markdown } = validateForPublishing(services.settings, typed);
  return changeComment(services, target, "edited", (thread) => {
    const entry = requireEntry(thread, commentId);
    const text = isMarkdown(entry)
      ? { comment: renderMarkdown(markdown), markdown }
      : { comment: sanitise(markdown) };
    const newFields = { name, url, ...text };
    const hasEffect = versionOf({ ...entry, ...newFields }) !== versionOf(entry);
    if (hasEffect) {
      requireVersion(entry, version);
      return withKeys(thread, commentId, newFields);
    }
    if (versionOf(entry) === version) throw new Problem("There was no change to save.", 422);
    // The entry already reads as typed, so this form was sent before and counts as a success.
    return thread;
  });
}

export function setPinned(
  services: ActorServices,
  target: TargetComment,
  pinned: boolean,
): Promise<Published> {
  const { commentId } = target;
  return changeComment(services, target, pinned ? "pinned" : "unpinned", (thread) => {
    const wasPinned = requireEntry(thread, commentId).pinned === true;
    if (wasPinned === pinned) return thread;
    return withKeys(thread, commentId, { pinned: pinned || undefined });
  });
}

/** Whether the entry has Markdown. Older and imported entries have only HTML, and are edited as HTML. */
export function isMarkdown(entry: Entry): boolean {
  return typeof entry.markdown === "string";
}

const COMMIT_VERBS = {
  replied: "Add",
  edited: "Edit",
  removed: "Remove",
  pinned: "Pin",
  unpinned: "Unpin",
  restored: "Restore",
};

/** Commits a change to one comment and purges the CDN's cache. Logs the action if a commit was made. */
export async function changeComment(
  services: ActorServices,
  { path, post, file, commentId }: CommentLocation,
  action: keyof typeof COMMIT_VERBS,
  apply: (thread: Thread) => Thread,
): Promise<Published> {
  // An older entry's id could be any text, and only a plain one is safe in a commit's message.
  const whichComment = /^\w+$/.test(commentId) ? `comment ${commentId}` : "a comment";
  const published = await publish(services, {
    subject: `${COMMIT_VERBS[action]} ${whichComment}`,
    threads: [{ path, file, commentIds: [commentId], apply }],
    deadline: Date.now() + RETRY_PERIOD,
  });
  await services.inBackground(purgeNow(services, [path]));
  if (published.rebuild) await writeLog(services, { action, post, commentId });
  return published;
}

export function requireEntry(thread: Thread, commentId: string): Entry {
  const entry = thread.entries.get(commentId);
  if (entry && entry.deleted !== true) return entry;
  throw new Problem("That comment has been removed, or is not in this thread.", 404);
}

export function requireVersion(entry: Entry, expected?: string): void {
  if (expected === undefined || expected === versionOf(entry)) return;
  throw new Problem(
    "The comment has changed since this page was opened. Nothing was changed. " +
      "Look at it as it is now, then try again.",
    409,
  );
}
