import { decodeHTMLStrict } from "entities/decode";
import { addToGroup } from "../base/maps.ts";
import { cleanLine, truncate } from "../base/text.ts";
import { isoDate } from "../base/time.ts";
import { ANONYMOUS, cleanUrl, LIMITS, tooLong } from "../comments/form-fields.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
import { commentIdFrom, type Entry } from "../comments/thread.ts";
import type { Body, OldComment, OldThread } from "./old-comment.ts";

/** What becomes of each record of an import: it is a thread file's entry, is skipped, or matches no post. */
export interface Sorted {
  /** The entries to add, by the post's key and then by id. */
  entries: Map<string, Map<string, Entry>>;
  /** The file and line of each skipped record, by reason. */
  skipped: Map<string, string[]>;
  /** The file and line of each record that is kept only in part, by what it lost. */
  losses: Map<string, string[]>;
  /** The threads that match no post, by label. */
  unmatched: Map<string, { thread: OldThread; count: number }>;
}

/** An email address, with any brackets around it. After an @ it is an account's handle, and is not matched. */
const EMAIL_ADDRESS = /[<(]?(?<![@\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}[>)]?/gi;
export const [NO_DATE, NO_TEXT, TWICE] = ["unreadable date", "no text", "twice in the archive"];
const NO_WEBSITE = /^\s*(https?:\/\/|undefined|null|~)?\s*$/;

/** Groups an archive's comments by post and turns them into entries, noting all that is left out. */
export function sortOut(
  comments: OldComment[],
  postFor: (thread: OldThread) => Post | "skip" | undefined,
): Sorted {
  const sorted: Sorted = {
    entries: new Map(),
    skipped: new Map(),
    losses: new Map(),
    unmatched: new Map(),
  };
  const skip = (reason: string, { where }: OldComment): void =>
    addToGroup(sorted.skipped, reason, where);
  const byPost = new Map<string, OldComment[]>();
  const sources = new Set<string>();
  for (const comment of comments) {
    const { thread, source } = comment;
    const isDuplicate = source !== undefined && sources.has(source);
    const reason = comment.skip ?? (isDuplicate ? TWICE : faultOf(comment));
    const post = reason ? undefined : postFor(thread);
    if (reason ?? post === "skip") skip(reason ?? "left out by the map file", comment);
    else if (typeof post === "object") {
      addToGroup(byPost, post.path, comment);
      if (source) sources.add(source);
    } else {
      const count = (sorted.unmatched.get(thread.label)?.count ?? 0) + 1;
      sorted.unmatched.set(thread.label, { thread, count });
    }
  }

  const parents = new Map(comments.map(({ key, parentKey }) => [key, parentKey]));
  for (const [path, group] of byPost) {
    for (const comment of group) {
      for (const loss of lossesOf(comment, parents)) addToGroup(sorted.losses, loss, comment.where);
    }
    const entries = entriesOf(group, parents, (duplicate) => skip(TWICE, duplicate));
    sorted.entries.set(path, entries);
  }
  return sorted;
}

function faultOf({ entry, time, body }: OldComment): string | undefined {
  if (entry) return undefined;
  if (!hasText(body)) return NO_TEXT;
  return time === undefined ? NO_DATE : undefined;
}

export function hasText(body: Body | undefined): boolean {
  return /(^|>)\s*[^\s<]/.test(body?.comment ?? "");
}

function lossesOf(old: OldComment, known: Map<string, unknown>): Set<string> {
  const { name = "", url = "", parentKey, body } = old;
  const losses = new Set(body?.losses);
  if (name.length > LIMITS.name && tooLong(nameOf(old), "name"))
    losses.add("the end of a long name");
  if (name.search(EMAIL_ADDRESS) >= 0) losses.add("an email address in the name");
  if (!NO_WEBSITE.test(url) && !websiteOf(old)) losses.add("a website that is no address");
  if (parentKey && !known.has(parentKey)) losses.add("a parent that is not in the archive");
  return losses;
}

function entriesOf(
  comments: OldComment[],
  parents: Map<string, string | undefined>,
  onDuplicate: (comment: OldComment) => void,
): Map<string, Entry> {
  const ids = new Map(comments.map(({ key, entry }) => [key, entry ? key : commentIdFrom(key)]));
  const entries = new Map<string, Entry>();
  for (const comment of comments) {
    const keyId = ids.get(comment.key) ?? "";
    const entry = comment.entry ?? entryOf(comment, ids, parentOf(comment, ids, parents));
    const first = entries.get(keyId);
    // An archive can give one id to two different comments. Both are kept, the second under a new id.
    const clashes = first && (first.comment !== entry.comment || first.date !== entry.date);
    const id = clashes ? commentIdFrom(JSON.stringify([keyId, entry.date, entry.comment])) : keyId;
    if (entries.has(id)) onDuplicate(comment);
    else entries.set(id, clashes ? { ...entry, id } : entry);
  }
  return entries;
}

/** Returns the id of a comment's parent or, if the parent is left out, of the nearest ancestor that is kept. */
function parentOf(
  { key, parentKey }: OldComment,
  ids: Map<string, string>,
  parents: Map<string, string | undefined>,
): string | undefined {
  const visited = new Set([key]);
  for (
    let ancestor = parentKey;
    ancestor && !visited.has(ancestor);
    ancestor = parents.get(ancestor)
  ) {
    if (ids.has(ancestor)) return ids.get(ancestor);
    visited.add(ancestor);
  }
  return undefined;
}

function entryOf(old: OldComment, ids: Map<string, string>, parent: string | undefined): Entry {
  const { key, time = 0, isAuthorReply, isPinned, source, body } = old;
  return {
    id: ids.get(key),
    date: isoDate(time),
    name: truncate(nameOf(old), LIMITS.name) || ANONYMOUS,
    url: websiteOf(old),
    parent,
    isAuthorReply: isAuthorReply || undefined,
    pinned: isPinned || undefined,
    imported: true,
    source,
    comment: body && withNewAnchors(body.comment, key, ids),
    markdown: body?.markdown,
  };
}

function nameOf({ name = "" }: OldComment): string {
  return cleanLine(decodeHTMLStrict(name).replace(EMAIL_ADDRESS, ""));
}

function websiteOf({ url = "" }: OldComment): string | undefined {
  return cleanUrl(decodeHTMLStrict(url).trim());
}

/** Rewrites links to other comments of the thread, such as `#comment-12`, to use their new ids. */
function withNewAnchors(html: string, key: string, ids: Map<string, string>): string {
  return html.replace(/<a href="#(?:\w*comment-|isso-)?([\w-]+)"/g, (link, oldId: string) => {
    const id = ids.get(key.replace(/\S*$/, oldId));
    return id && id !== ids.get(key) ? `<a href="${anchorOf(id)}"` : link;
  });
}
