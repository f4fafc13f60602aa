import { decodeText } from "../base/encodings.ts";
import { hashOf } from "../base/ids.ts";
import { formatJson, isRecord, parseJson, textOf } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { isoDate, parseDate } from "../base/time.ts";

/** A comment exactly as its file has it, with any keys that Postbag does not know. */
export type Entry = Record<string, unknown>;

/** A post's published comments, as parsed from their JSON file in git. */
export interface Thread {
  /** The whole file, so that keys other than `comments` are written back. */
  document: Record<string, unknown>;
  /** The entries by id, in the file's order. */
  entries: Map<string, Entry>;
}

export interface NewEntry extends Entry {
  id: string;
  date: string;
  name: string;
  url?: string;
  parent?: string;
  isAuthorReply?: true;
  source?: string;
  comment: string;
  markdown?: string;
}

/** Parses a thread file. `bytes` is undefined if the file does not exist yet, and the thread is then empty. */
export function parseThread(file: string, bytes: Uint8Array | undefined): Thread {
  try {
    const text = bytes ? decodeText(bytes) : "";
    return threadOf(text.trim() ? parseJson(text) : {});
  } catch (error) {
    const cause = `The thread file ${file} cannot be used: ${messageOf(error)}.`;
    throw new Problem(`${cause} It was left untouched. Mend it, or restore it from git's history.`);
  }
}

/** Whether a file named like a thread file is really Eleventy data that only switches comments on or off. */
export function isOtherData(bytes: Uint8Array | undefined): boolean {
  return /"comments":\s*(true|false)/.test(Buffer.from(bytes ?? []).toString());
}

export function threadOf(document: unknown): Thread {
  if (!isRecord(document)) throw new Error('it must hold an object, { "comments": [ … ] }');
  const list = "comments" in document ? document.comments : [];
  if (!Array.isArray(list)) throw new Error('"comments" must be a list');
  const entries = new Map<string, Entry>();
  list.forEach((entry: unknown, index) => {
    if (!isRecord(entry) || (typeof entry.comment !== "string" && entry.deleted !== true)) {
      throw new Error(`entry ${index + 1} of "comments" must be an object with a "comment" text`);
    }
    // Entries that would share an id become `id`, `id-2`, `id-3` and so on.
    const baseId = idOf(entry);
    let id = baseId;
    for (let suffix = 2; entries.has(id); suffix++) id = `${baseId}-${suffix}`;
    entries.set(id, entry);
  });
  return { document, entries };
}

/** An older entry has no id, so its date serves as the id, which keeps its `#comment-<date>` anchor. */
function idOf(entry: Entry): string {
  return textOf(entry.id) || textOf(entry.date) || commentIdFrom(textOf(entry.comment));
}

export function countPublished({ entries }: Pick<Thread, "entries">): number {
  return [...entries.values()].filter(({ deleted }) => deleted !== true).length;
}

export function formatThread({ document, entries }: Thread): string {
  return formatJson({ ...document, comments: [...entries.values()] });
}

export function addEntries(thread: Thread, additions: NewEntry[]): Thread {
  return mergeEntries(thread, new Map(additions.map((entry) => [entry.id, entry])));
}

/** Adds the entries whose ids are new, each placed by its date. Existing entries keep their order. */
export function mergeEntries(thread: Thread, additions: Map<string, Entry>): Thread {
  const newEntries = [...additions]
    .filter(([id]) => !thread.entries.has(id))
    .map(([id, entry]) => ({ id, entry, time: timeOf(entry) }))
    .sort((a, b) => a.time - b.time);
  if (newEntries.length === 0) return thread;

  // Each new entry, the newest first, cuts the later entries off the end of the list, and goes in front of them.
  const remaining = [...thread.entries];
  const tails = newEntries.reverse().map(({ id, entry, time }): [string, Entry][] => {
    const lastNotLater = remaining.findLastIndex(([, other]) => timeOf(other) <= time);
    return [[id, entry], ...remaining.splice(lastNotLater + 1)];
  });
  return { ...thread, entries: new Map([...remaining, ...tails.reverse().flat()]) };
}

function timeOf(entry: Entry): number {
  return parseDate(textOf(entry.date)) ?? Number.MIN_SAFE_INTEGER;
}

/** Hashes a seed to a comment's public id of ten characters. The seed may be a private link, and stays secret. */
export function commentIdFrom(seed: string): string {
  return Number.parseInt(hashOf(seed, 13), 16).toString(36).padStart(10, "0").slice(-10);
}

/** Whether an id is from `commentIdFrom`, and so unique on the site. Older ids are unique only in a thread. */
export function isGeneratedId(id: string): boolean {
  return /^[\da-z]{10}$/.test(id);
}

/** Returns a hash of an entry. It changes with any edit, which is how a stale page is noticed. */
export function versionOf(entry: Entry): string {
  return hashOf(JSON.stringify(entry), 16);
}

/** Sets keys on an entry. It also stores an id that was derived from the text, since the text may change. */
export function withKeys(thread: Thread, id: string, keys: Entry): Thread {
  const entry = thread.entries.get(id);
  const isIdStable = entry?.id !== undefined || textOf(entry?.date) === id;
  const changed = isIdStable ? { ...entry, ...keys } : { id, ...entry, ...keys };
  return { ...thread, entries: new Map(thread.entries).set(id, changed) };
}

/**
 * Removes a comment by leaving a marker with its id, even if the comment is not there yet. The marker makes
 * a removal final: neither an approval nor an import adds an id that the thread has.
 */
export function withRemovalMarker(thread: Thread, id: string): Thread {
  const { date, parent, deleted } = thread.entries.get(id) ?? { date: isoDate(Date.now()) };
  if (deleted === true) return thread;
  const marker = { id, date, parent, deleted: true };
  return { ...thread, entries: new Map(thread.entries).set(id, marker) };
}
