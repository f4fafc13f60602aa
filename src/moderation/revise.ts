import { Problem } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { SECOND } from "../base/time.ts";
import { versionOf, withKeys, withoutEntry } from "../comments/edit-entry.ts";
import type { Wording } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown.ts";
import type { Post } from "../comments/posts.ts";
import { sanitise } from "../comments/sanitise.ts";
import { addEntries, commentIdFrom, type Entry, type Thread } from "../comments/thread.ts";
import { notifyReaders } from "../notices/notify-readers.ts";
import { endSubscriptionTo } from "../notices/subscriptions.ts";
import { Conflict } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import { publish, type Published, type ThreadChange } from "../publishing/change-thread.ts";
import { PATIENCE } from "../publishing/read-change-write.ts";
import { changesTo } from "../publishing/unbuilt-changes.ts";
import { writeLog, type Actor, type LogEvent } from "./log.ts";
import { authorEntry, publishable } from "./public-fields.ts";
import { endTrustInWriterOf } from "./readers/known-readers.ts";

/** How long after a commit GitHub may still give the file as it was. */
const READ_LAG = 15 * SECOND;

/** A published comment, as the moderator last saw it. */
export interface Target {
  post: Post;
  file: string;
  commentId: string;
  /** None, for its writer, who may remove it whatever it says by now. */
  version?: string;
  /** The same for every sending of one form, so that a second tap changes nothing. */
  nonce: string;
}

export async function replyTo(
  services: Services,
  actor: Actor,
  target: Target,
  markdown: string,
): Promise<Published> {
  const { post, commentId: parent, nonce } = target;
  const seed = `${nonce} ${parent} ${markdown}`;
  const entry = await authorEntry(services, actor, { seed, parent, markdown });
  const published = await change(services, actor, { ...target, commentId: entry.id }, "replied", {
    id: entry.id,
    apply(thread) {
      if (!thread.entries.has(entry.id)) present(thread, parent);
      return addEntries(thread, [entry]);
    },
  });
  if (published.committed) {
    await tryTo("notify a reader", () =>
      notifyReaders(services, { post, entry, email: actor.email }),
    );
  }
  return published;
}

export function edit(
  services: Services,
  actor: Actor,
  target: Target,
  typed: Wording,
): Promise<Published> {
  const { commentId, version, nonce } = target;
  const { name, url, markdown } = publishable(services.settings, typed);
  return change(services, actor, target, "edited", {
    id: commentIdFrom(JSON.stringify([nonce, commentId, version, name, url, markdown])),
    apply(thread) {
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
    },
  });
}

export async function remove(services: Services, actor: Actor, target: Target): Promise<Published> {
  const { post, file, commentId, version } = target;
  const latest = (await changesTo(services.store, post.path)).find(
    (one) => one.commentId === commentId,
  );
  const mayLagUntil = latest?.comment ? latest.at + READ_LAG : 0;
  if (!actor.isReader) await endTrustInWriterOf(services.store, commentId);
  const published = await change(services, actor, target, "removed", {
    id: commentIdFrom(`remove ${commentId} ${version ?? ""}`),
    apply(thread) {
      const entry = thread.entries.get(commentId);
      if (!entry && Date.now() < mayLagUntil) throw new Conflict("GitHub is lagging. Try again.");
      // Removing never deletes a file, so this is a failed read and not an earlier removal.
      if (!("comments" in thread.document)) {
        throw new Problem(
          `${file} could not be found. Nothing was changed. See the desk's checks.`,
          502,
        );
      }
      if (!entry || entry.deleted === true) return thread;
      refuseStale(entry, version);
      return withoutEntry(thread, commentId);
    },
  });
  await tryTo("end a subscription", () => endSubscriptionTo(services.store, commentId));
  return published;
}

export function setPinned(
  services: Services,
  actor: Actor,
  target: Target,
  pinned: boolean,
): Promise<Published> {
  const { commentId, nonce } = target;
  return change(services, actor, target, pinned ? "pinned" : "unpinned", {
    id: commentIdFrom(JSON.stringify([nonce, commentId, pinned])),
    apply: (thread) =>
      (present(thread, commentId).pinned === true) === pinned
        ? thread
        : withKeys(thread, commentId, { pinned: pinned || undefined }),
  });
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

async function change(
  services: Services,
  actor: Actor,
  { post, file, commentId }: Target,
  action: LogEvent["action"] & keyof typeof VERBS,
  { id, apply }: { id: string; apply: ThreadChange["apply"] },
): Promise<Published> {
  const published = await publish(services, {
    // An older entry's id could be any text.
    subject: `${VERBS[action]} ${/^\w+$/.test(commentId) ? `comment ${commentId}` : "a comment"}`,
    threads: [{ path: post.path, file, changes: [{ id, commentId }], apply }],
    until: Date.now() + PATIENCE,
  });
  if (published.committed) await writeLog(services, actor, { action, post, commentId });
  return published;
}

export function present(thread: Thread, commentId: string): Entry {
  const entry = thread.entries.get(commentId);
  if (entry && entry.deleted !== true) return entry;
  throw new Problem("That comment has been removed, or is not in this thread.", 404);
}

function refuseStale(entry: Entry, version = versionOf(entry)): void {
  if (versionOf(entry) === version) return;
  throw new Problem(
    "The comment has changed since this page was opened. Nothing was changed. " +
      "Look at it as it is now, then try again.",
    409,
  );
}
