import { digest } from "../base/ids.ts";
import { textOf } from "../base/json.ts";
import { type Entry, type Thread, threadOf } from "./thread.ts";

/** Differs as soon as anything in the entry does, which is how a stale page is noticed. */
export function versionOf(entry: Entry): string {
  return digest(JSON.stringify(entry), 16);
}

/** An older entry's id may come from its text, so it is written down before the text changes. */
export function withKeys(thread: Thread, id: string, keys: Entry): Thread {
  const entry = thread.entries.get(id);
  const own = entry?.id === undefined && textOf(entry?.date) !== id ? { id } : {};
  return { ...thread, entries: new Map(thread.entries).set(id, { ...own, ...entry, ...keys }) };
}

/**
 * A marker stays where replies need their parent, where older entries would change ids, or where
 * another import would bring the comment back.
 */
export function withoutEntry(thread: Thread, id: string): Thread {
  const rest = new Map(thread.entries);
  rest.delete(id);
  const hasReplies = [...rest.values()].some(({ parent }) => textOf(parent) === id);
  const idsAfter = threadOf({ comments: [...rest.values()] }).entries;
  const entry = thread.entries.get(id) ?? {};
  if (!hasReplies && !isImported(entry) && [...rest.keys()].every((other) => idsAfter.has(other))) {
    return { ...thread, entries: rest };
  }
  const { date, parent } = entry;
  const marker = { id, date, parent, deleted: true };
  return { ...thread, entries: new Map(thread.entries).set(id, marker) };
}

/** Not every file has the mark, but only an import gives one of Postbag's ids and no Markdown. */
function isImported({ imported, id, markdown }: Entry): boolean {
  return imported === true || (/^[\da-z]{10}$/.test(textOf(id)) && markdown === undefined);
}
