import { decodeText } from "../base/encodings.ts";
import { hashOf } from "../base/ids.ts";
import { formatJson, isRecord, parseJson, textOf } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { isoDate, parseDate } from "../base/time.ts";

/** A comment exactly as its file has it, with any keys that Postbag does not know. */
export type Entry = Record<string, unknown>;

export interface Thread {
  /** The whole file, for the keys beside `comments`. */
  document: Record<string, unknown>;
  /** By id, in the file's order. */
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

/** No bytes means that the file does not exist yet. */
export function parseThread(file: string, bytes: Uint8Array | undefined): Thread {
  try {
    const text = bytes ? decodeText(bytes) : "";
    return threadOf(text.trim() ? parseJson(text) : {});
  } catch (error) {
    throw new Problem(
      `The thread file ${file} cannot be used: ${messageOf(error)}. ` +
        `It was left untouched. Mend it, or restore it from git's history.`,
    );
  }
}

/** An Eleventy data file for a folder has a thread file's name, and may only switch comments on. */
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
    const wanted = ownId(entry);
    let id = wanted;
    for (let twin = 2; entries.has(id); twin++) id = `${wanted}-${twin}`;
    entries.set(id, entry);
  });
  return { document, entries };
}

/** An older entry has no id. Its date serves as one, which keeps its `#comment-<date>` anchor. */
function ownId(entry: Entry): string {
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

/** Adds those that are not there yet, each at its date's place. The others keep their order. */
export function mergeEntries(thread: Thread, additions: Map<string, Entry>): Thread {
  const fresh = [...additions]
    .filter(([id]) => !thread.entries.has(id))
    .map(([id, entry]) => ({ id, entry, time: timeOf(entry) }))
    .sort((a, b) => a.time - b.time);
  if (fresh.length === 0) return thread;

  const earlier = [...thread.entries];
  const newestFirst: [string, Entry][] = [];
  for (const { id, entry, time } of fresh.reverse()) {
    for (let last = earlier.at(-1); last && timeOf(last[1]) > time; last = earlier.at(-1)) {
      newestFirst.push(last);
      earlier.pop();
    }
    newestFirst.push([id, entry]);
  }
  return { ...thread, entries: new Map([...earlier, ...newestFirst.reverse()]) };
}

function timeOf(entry: Entry): number {
  return parseDate(textOf(entry.date)) ?? Number.MIN_SAFE_INTEGER;
}

/** A comment's public id. The seed, which may be a private link, cannot be worked out from it. */
export function commentIdFrom(seed: string): string {
  return Number.parseInt(hashOf(seed, 13), 16).toString(36).padStart(10, "0").slice(-10);
}

/** Such an id is one of a kind on the whole site. An older entry's is so only within its thread. */
export function isMadeId(id: string): boolean {
  return /^[\da-z]{10}$/.test(id);
}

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
