import { textOf } from "../base/json.ts";
import { isBlank } from "../base/text.ts";
import { isoDate, parseDate } from "../base/time.ts";
import { ANONYMOUS, AUTHOR, cleanUrl } from "./form-fields.ts";
import { sanitise } from "./html/sanitise.ts";
import { cleanSource } from "./source.ts";
import type { Entry, Thread } from "./thread.ts";

/** A published comment as readers get it: known keys only, and all of them safe to show. */
export interface Comment {
  id: string;
  /** ISO 8601 in UTC, or empty if the file's date is unreadable. */
  date: string;
  name?: string;
  url?: string;
  parent?: string;
  isAuthorReply?: true;
  deleted?: true;
  pinned?: true;
  /** When its writer last changed it. */
  edited?: string;
  /** The URL of a reply that was written elsewhere, such as on Mastodon. */
  source?: string;
  /** Safe HTML. */
  comment: string;
}

export function commentsOf(thread: Thread): Comment[] {
  return Array.from(thread.entries, ([id, entry]) => commentOf(id, entry));
}

/** Turns an entry, which is a comment as its thread file has it, into a comment that is safe to show. */
export function commentOf(id: string, entry: Entry): Comment {
  const date = tidyDate(textOf(entry.date));
  const parent = textOf(entry.parent) || undefined;
  if (entry.deleted === true) return { id, date, parent, deleted: true, comment: "" };
  return {
    id,
    date,
    name: textOf(entry.name) || undefined,
    url: cleanUrl(textOf(entry.url).trim()),
    parent,
    isAuthorReply: entry.isAuthorReply === true || undefined,
    pinned: entry.pinned === true || undefined,
    edited: textOf(entry.edited) || undefined,
    source: cleanSource(textOf(entry.source)),
    comment: sanitise(textOf(entry.comment)),
  };
}

export function commentIn({ entries }: Thread, id: string): Comment | undefined {
  const entry = entries.get(id);
  return entry && commentOf(id, entry);
}

/** Whether there is a comment, and not just the marker of a removed one. */
export function isShown(comment: Comment | undefined): boolean {
  return comment !== undefined && !comment.deleted;
}

/** Whether a reader would see no difference between two comments. A removed comment equals a missing one. */
export function looksTheSame(one: Comment | undefined, other: Comment | undefined): boolean {
  const shown = (comment?: Comment): string =>
    comment && !comment.deleted ? JSON.stringify(comment, Object.keys(comment).sort()) : "";
  return shown(one) === shown(other);
}

/** Returns the name to show. A missing name, or a thread file's English default, becomes the site's label. */
export function nameOf(
  { name, isAuthorReply }: Pick<Comment, "name" | "isAuthorReply">,
  { author = AUTHOR, anonymous = ANONYMOUS }: { author?: string; anonymous?: string },
): string {
  const isMissing = name === undefined || isBlank(name);
  if (isAuthorReply && (isMissing || name === AUTHOR)) return author;
  return isMissing || name === ANONYMOUS ? anonymous : name;
}

export function countComments(comments: Comment[]): number {
  return comments.filter(({ deleted }) => !deleted).length;
}

function tidyDate(text: string): string {
  const instant = parseDate(text);
  return instant === undefined ? "" : isoDate(instant);
}
