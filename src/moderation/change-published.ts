import { Problem, tryTo } from "../base/problem.ts";
import type { Wording } from "../comments/form-fields.ts";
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

/* How a moderator replies to, edits or pins a published comment. Removing one is in remove.ts. */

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
  const entry = await authorEntry(services, { seed, parent, markdown });
  const reply = { ...target, commentId: entry.id };
  const published = await changeComment(services, reply, "replied", (thread) => {
    if (!thread.entries.has(entry.id)) requireEntry(thread, parent);
    return addEntries(thread, [entry]);
  });
  for (const thread of published.threads.values()) {
    const newComment = { thread, commentId: entry.id, email: services.actor.email };
    await tryTo("notify a reader", () =>
      queueReaderMails(services, newComment).then((send) => send()),
    );
  }
  return published;
}

export function edit(
  services: ActorServices,
  target: TargetComment,
  typed: Wording,
): Promise<Published> {
  const { commentId, version } = target;
  const { name, url, markdown } = validateForPublishing(services.settings, typed);
  return changeComment(services, target, "edited", (thread) => {
    const entry = requireEntry(thread, commentId);
    const text = isMarkdown(entry)
      ? { comment: renderMarkdown(markdown), markdown }
      : { comment: sanitise(markdown) };
    const keys = { name, url, ...text };
    const hasEffect = versionOf({ ...entry, ...keys }) !== versionOf(entry);
    if (hasEffect) {
      requireVersion(entry, version);
      return withKeys(thread, commentId, keys);
    }
    if (versionOf(entry) === version) throw new Problem("There was no change to save.", 422);
    // The same form was sent before.
    return thread;
  });
}

export function setPinned(
  services: ActorServices,
  target: TargetComment,
  pinned: boolean,
): Promise<Published> {
  const { commentId } = target;
  return changeComment(services, target, pinned ? "pinned" : "unpinned", (thread) =>
    (requireEntry(thread, commentId).pinned === true) === pinned
      ? thread
      : withKeys(thread, commentId, { pinned: pinned || undefined }),
  );
}

/** Older and imported entries have no Markdown, and are edited as the HTML that they are. */
export function isMarkdown(entry: Entry): boolean {
  return typeof entry.markdown === "string";
}

const VERBS = {
  replied: "Add",
  edited: "Edit",
  removed: "Remove",
  pinned: "Pin",
  unpinned: "Unpin",
};

/** Commits a change to one comment, purges the cache and writes the log. */
export async function changeComment(
  services: ActorServices,
  { path, post, file, commentId }: CommentLocation,
  action: keyof typeof VERBS,
  apply: (thread: Thread) => Thread,
): Promise<Published> {
  const published = await publish(services, {
    // An older entry's id could be any text, and only a plain one is safe in a commit's message.
    subject: `${VERBS[action]} ${/^\w+$/.test(commentId) ? `comment ${commentId}` : "a comment"}`,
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

export function requireVersion(entry: Entry, version = versionOf(entry)): void {
  if (versionOf(entry) === version) return;
  throw new Problem(
    "The comment has changed since this page was opened. Nothing was changed. " +
      "Look at it as it is now, then try again.",
    409,
  );
}
