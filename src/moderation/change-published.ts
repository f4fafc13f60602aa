import { Problem } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { versionOf, withKeys } from "../comments/edit-entry.ts";
import type { Wording } from "../comments/form-fields.ts";
import { sanitise } from "../comments/html/sanitise.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { addEntries, type Entry, type Thread } from "../comments/thread.ts";
import { notifyReaders } from "../notices/notify-readers.ts";
import { publish, type Published } from "../publishing/change-thread.ts";
import { PATIENCE } from "../publishing/commit.ts";
import type { Place } from "../publishing/find-comment.ts";
import { purgeNow } from "../publishing/purge.ts";
import { writeLog, type Acting } from "./log.ts";
import { authorEntry, publishable } from "./thread-entries.ts";

/** A published comment. */
export interface Target extends Place {
  /** As the moderator last saw it. Its writer may remove it whatever it says by now. */
  version?: string;
}

/** `nonce` is the same for every sending of one form, so that a second tap changes nothing. */
export async function replyTo(
  services: Acting,
  target: Target,
  { nonce, markdown }: { nonce: string; markdown: string },
): Promise<Published> {
  const parent = target.commentId;
  const seed = `${nonce} ${parent} ${markdown}`;
  const entry = await authorEntry(services, { seed, parent, markdown });
  const reply = { ...target, commentId: entry.id };
  const published = await changeComment(services, reply, "replied", (thread) => {
    if (!thread.entries.has(entry.id)) present(thread, parent);
    return addEntries(thread, [entry]);
  });
  for (const thread of published.threads.values()) {
    const news = { thread, commentId: entry.id, email: services.actor.email };
    await tryTo("notify a reader", () => notifyReaders(services, news).then((send) => send()));
  }
  return published;
}

export function edit(services: Acting, target: Target, typed: Wording): Promise<Published> {
  const { commentId, version } = target;
  const { name, url, markdown } = publishable(services.settings, typed);
  return changeComment(services, target, "edited", (thread) => {
    const entry = present(thread, commentId);
    const text = isMarkdown(entry)
      ? { comment: renderMarkdown(markdown), markdown }
      : { comment: sanitise(markdown) };
    const keys = { name, url, ...text };
    if (versionOf({ ...entry, ...keys }) !== versionOf(entry)) {
      refuseStale(entry, version);
      return withKeys(thread, commentId, keys);
    }
    if (versionOf(entry) === version) throw new Problem("There was no change to save.", 422);
    return thread;
  });
}

export function setPinned(services: Acting, target: Target, pinned: boolean): Promise<Published> {
  const { commentId } = target;
  return changeComment(services, target, pinned ? "pinned" : "unpinned", (thread) =>
    (present(thread, commentId).pinned === true) === pinned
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

export async function changeComment(
  services: Acting,
  { path, post, file, commentId }: Place,
  action: keyof typeof VERBS,
  apply: (thread: Thread) => Thread,
): Promise<Published> {
  const published = await publish(services, {
    // An older entry's id could be any text.
    subject: `${VERBS[action]} ${/^\w+$/.test(commentId) ? `comment ${commentId}` : "a comment"}`,
    threads: [{ path, file, commentIds: [commentId], apply }],
    until: Date.now() + PATIENCE,
  });
  await services.later(purgeNow(services, [path]));
  if (published.rebuild) await writeLog(services, { action, post, commentId });
  return published;
}

export function present(thread: Thread, commentId: string): Entry {
  const entry = thread.entries.get(commentId);
  if (entry && entry.deleted !== true) return entry;
  throw new Problem("That comment has been removed, or is not in this thread.", 404);
}

export function refuseStale(entry: Entry, version = versionOf(entry)): void {
  if (versionOf(entry) === version) return;
  throw new Problem(
    "The comment has changed since this page was opened. Nothing was changed. " +
      "Look at it as it is now, then try again.",
    409,
  );
}
