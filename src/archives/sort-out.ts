import { decodeHTMLStrict } from "entities/decode";
import { addToGroup } from "../base/maps.ts";
import { cleanLine, truncate } from "../base/text.ts";
import { isoDate } from "../base/time.ts";
import { ANONYMOUS, cleanUrl, LIMITS, tooLong } from "../comments/form-fields.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
import { commentIdFrom, type Entry } from "../comments/thread.ts";
import type { Body, OldComment, OldThread } from "./old-comment.ts";

/** What becomes of each comment of an import: it is added to a thread file, is skipped, or matches no post. */
export interface Sorted {
  /** The entries (comments as a thread file has them) to add, by the post's key and then by id. */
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
/** What old systems store for a website that was left blank. */
const NO_WEBSITE = /^\s*(https?:\/\/|undefined|null|~)?\s*$/;

/** Finds the post for an old thread. "skip" means that the owner's map file leaves the thread out. */
type PostFinder = (thread: OldThread) => Post | "skip" | undefined;
/** Maps each comment's key (the old system's name, then the old id) to its parent's key. */
type Parents = Map<string, string | undefined>;
/** Maps the key of each comment that is kept in one thread to its new id. */
type NewIds = Map<string, string>;

/** Groups the comments of an archive (an old system's export) by post, and turns them into entries. */
export function sortOut(comments: OldComment[], postFor: PostFinder): Sorted {
  const sorted: Sorted = {
    entries: new Map(),
    skipped: new Map(),
    losses: new Map(),
    unmatched: new Map(),
  };
  const parents = new Map(comments.map(({ key, parentKey }) => [key, parentKey]));
  for (const [path, group] of groupByPost(comments, postFor, sorted)) {
    for (const comment of group) {
      for (const loss of lossesOf(comment, parents)) addToGroup(sorted.losses, loss, comment.where);
    }
    sorted.entries.set(path, entriesOf(group, parents, sorted));
  }
  return sorted;
}

/** Returns the usable comments by their post's key, and notes the others as `skipped` or `unmatched`. */
function groupByPost(
  comments: OldComment[],
  postFor: PostFinder,
  { skipped, unmatched }: Sorted,
): Map<string, OldComment[]> {
  const byPost = new Map<string, OldComment[]>();
  const sourceUrls = new Set<string>();
  for (const comment of comments) {
    const { thread, source, where } = comment;
    const isDuplicate = source !== undefined && sourceUrls.has(source);
    const skipReason = comment.skip ?? (isDuplicate ? TWICE : faultOf(comment));
    const post = skipReason ? "skip" : postFor(thread);
    if (post === "skip") addToGroup(skipped, skipReason ?? "left out by the map file", where);
    else if (post) {
      addToGroup(byPost, post.path, comment);
      if (source) sourceUrls.add(source);
    } else {
      const count = (unmatched.get(thread.label)?.count ?? 0) + 1;
      unmatched.set(thread.label, { thread, count });
    }
  }
  return byPost;
}

function faultOf({ entry, time, body }: OldComment): string | undefined {
  if (entry) return undefined;
  if (!hasText(body)) return NO_TEXT;
  return time === undefined ? NO_DATE : undefined;
}

export function hasText(body: Body | undefined): boolean {
  return /(^|>)\s*[^\s<]/.test(body?.comment ?? "");
}

function lossesOf(old: OldComment, parents: Parents): Set<string> {
  const { name = "", url = "", parentKey, body } = old;
  const losses = new Set(body?.losses);
  if (name.length > LIMITS.name && tooLong(nameOf(old), "name"))
    losses.add("the end of a long name");
  if (name.search(EMAIL_ADDRESS) >= 0) losses.add("an email address in the name");
  if (!NO_WEBSITE.test(url) && !websiteOf(old)) losses.add("a website that is no address");
  if (parentKey && !parents.has(parentKey)) losses.add("a parent that is not in the archive");
  return losses;
}

/** Makes one thread's entries, by id. One from Postbag's own export comes as an `entry`, and keeps its id. */
function entriesOf(group: OldComment[], parents: Parents, { skipped }: Sorted): Map<string, Entry> {
  const ids = new Map(group.map(({ key, entry }) => [key, entry ? key : commentIdFrom(key)]));
  const entries = new Map<string, Entry>();
  for (const comment of group) {
    const keyId = ids.get(comment.key) ?? "";
    const entry = comment.entry ?? entryOf(comment, ids, parentOf(comment, ids, parents));
    // An archive can give one id to two different comments. Both are kept, the second under a new id.
    const earlier = entries.get(keyId);
    const clashes = earlier && (earlier.comment !== entry.comment || earlier.date !== entry.date);
    const id = clashes ? commentIdFrom(JSON.stringify([keyId, entry.date, entry.comment])) : keyId;
    if (entries.has(id)) addToGroup(skipped, TWICE, comment.where);
    else entries.set(id, clashes ? { ...entry, id } : entry);
  }
  return entries;
}

/** Returns the id of a comment's parent or, if the parent is left out, of the nearest ancestor that is kept. */
function parentOf(comment: OldComment, ids: NewIds, parents: Parents): string | undefined {
  const visited = new Set([comment.key]);
  let ancestor = comment.parentKey;
  while (ancestor && !visited.has(ancestor)) {
    if (ids.has(ancestor)) return ids.get(ancestor);
    visited.add(ancestor);
    ancestor = parents.get(ancestor);
  }
  return undefined;
}

function entryOf(old: OldComment, ids: NewIds, parent: string | undefined): Entry {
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
function withNewAnchors(html: string, key: string, ids: NewIds): string {
  return html.replace(/<a href="#(?:\w*comment-|isso-)?([\w-]+)"/g, (link, oldId: string) => {
    // The linked comment's key is this comment's, with the other old id as its last word.
    const id = ids.get(key.replace(/\S*$/, oldId));
    return id && id !== ids.get(key) ? `<a href="${anchorOf(id)}"` : link;
  });
}
