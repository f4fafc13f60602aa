import { hashOf } from "../base/ids.ts";
import { textOf } from "../base/json.ts";
import { isoDate } from "../base/time.ts";
import type { Entry, Thread } from "./thread.ts";

/** Differs as soon as anything in the entry does, which is how a stale page is noticed. */
export function versionOf(entry: Entry): string {
  return hashOf(JSON.stringify(entry), 16);
}

/** An older entry's id may come from its text, so it is written down before the text changes. */
export function withKeys(thread: Thread, id: string, keys: Entry): Thread {
  const entry = thread.entries.get(id);
  const own = entry?.id === undefined && textOf(entry?.date) !== id ? { id } : {};
  return { ...thread, entries: new Map(thread.entries).set(id, { ...own, ...entry, ...keys }) };
}

/**
 * Leaves a marker in the comment's place, also if the comment is not there yet. This is what makes
 * a removal final: neither an approval nor an import adds an id that the thread has.
 */
export function withoutEntry(thread: Thread, id: string): Thread {
  const { date, parent, deleted } = thread.entries.get(id) ?? { date: isoDate(Date.now()) };
  if (deleted === true) return thread;
  const marker = { id, date, parent, deleted: true };
  return { ...thread, entries: new Map(thread.entries).set(id, marker) };
}
