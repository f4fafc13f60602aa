import { decodeHTMLStrict } from "entities/decode";
import { addToGroup } from "../base/maps.ts";
import { cleanLine, cut } from "../base/text.ts";
import { isoDate } from "../base/time.ts";
import { ANONYMOUS, cleanUrl, LIMITS } from "../comments/form-fields.ts";
import type { Post } from "../comments/posts.ts";
import { commentIdFrom, type Entry } from "../comments/thread.ts";
import type { OldComment, OldThread } from "./old-comment.ts";

/** Where every record of an archive goes. */
export interface Sorted {
  /** By the post's path, then by id. */
  entries: Map<string, Map<string, Entry>>;
  /** The places of the records, by reason. */
  skipped: Map<string, string[]>;
  /** By the thread's label. */
  unmatched: Map<string, { thread: OldThread; count: number }>;
}

export function sortOut(
  comments: OldComment[],
  postFor: (thread: OldThread) => Post | "skip" | undefined,
): Sorted {
  const sorted: Sorted = { entries: new Map(), skipped: new Map(), unmatched: new Map() };
  const skip = (reason: string, { where }: OldComment): void =>
    addToGroup(sorted.skipped, reason, where);
  const byPost = new Map<string, OldComment[]>();
  for (const comment of comments) {
    const { thread } = comment;
    const reason = comment.skip ?? faultOf(comment);
    const post = reason ? undefined : postFor(thread);
    if (reason ?? post === "skip") skip(reason ?? "left out by the map file", comment);
    else if (typeof post === "object") addToGroup(byPost, post.path, comment);
    else {
      const count = (sorted.unmatched.get(thread.label)?.count ?? 0) + 1;
      sorted.unmatched.set(thread.label, { thread, count });
    }
  }

  const parents = new Map(comments.map(({ key, parentKey }) => [key, parentKey]));
  for (const [path, some] of byPost) {
    sorted.entries.set(
      path,
      entriesOf(some, parents, (twin) => skip("twice in the archive", twin)),
    );
  }
  return sorted;
}

function faultOf({ entry, time, body }: OldComment): string | undefined {
  if (entry) return undefined;
  if (!body?.comment.replace(/<[^>]*>/g, "").trim()) return "no text";
  return time === undefined ? "unreadable date" : undefined;
}

function entriesOf(
  comments: OldComment[],
  parents: Map<string, string | undefined>,
  onTwin: (comment: OldComment) => void,
): Map<string, Entry> {
  const ids = new Map(comments.map(({ key, entry }) => [key, entry ? key : commentIdFrom(key)]));
  const entries = new Map<string, Entry>();
  for (const comment of comments) {
    const own = ids.get(comment.key) ?? "";
    const entry = comment.entry ?? entryOf(comment, own, parentOf(comment, ids, parents));
    const first = entries.get(own);
    // An archive can give one id to two comments, and both are kept.
    const isAnother = first && (first.comment !== entry.comment || first.date !== entry.date);
    const id = isAnother ? commentIdFrom(JSON.stringify([own, entry.date, entry.comment])) : own;
    if (entries.has(id)) onTwin(comment);
    else entries.set(id, isAnother ? { ...entry, id } : entry);
  }
  return entries;
}

/** A reply to a comment that is left out goes to the nearest one above it that is not. */
function parentOf(
  { key, parentKey }: OldComment,
  ids: Map<string, string>,
  parents: Map<string, string | undefined>,
): string | undefined {
  const passed = new Set([key]);
  for (let above = parentKey; above && !passed.has(above); above = parents.get(above)) {
    if (ids.has(above)) return ids.get(above);
    passed.add(above);
  }
  return undefined;
}

function entryOf(old: OldComment, id: string, parent: string | undefined): Entry {
  const { time = 0, name = "", url = "", isAuthorReply, body } = old;
  return {
    id,
    date: isoDate(time),
    name: cut(cleanLine(decodeHTMLStrict(name)), LIMITS.name) || ANONYMOUS,
    url: cleanUrl(decodeHTMLStrict(url).trim()),
    parent,
    isAuthorReply: isAuthorReply || undefined,
    comment: body?.comment,
    markdown: body?.markdown,
  };
}
