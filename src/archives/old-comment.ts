import { parseDate, SECOND } from "../base/time.ts";
import type { Entry } from "../comments/thread.ts";

/** A page of the old site, with whatever the archive (the old comment system's export) says about it. */
export interface OldThread {
  /** The thread's name in the import's summary, and in the owner's file of `--map`. */
  label: string;
  /** The post's key in the post list. Only Postbag's own export has it. */
  path?: string;
  addresses: string[];
  slugs: string[];
  title?: string;
  /** When the post was published. With that, its title is enough to find it by. */
  time?: number;
  /** Whether this is the page of an uploaded picture, whose slug says nothing about posts. */
  isAttachment?: boolean;
  /** The old site itself found the thread by its slug, so an equal slug leaves no doubt. */
  isNamedBySlug?: boolean;
  /** The old site may have found the thread by the post's title, which is then its label. */
  mayBeNamedByTitle?: boolean;
}

export interface Body {
  /** Safe HTML. */
  comment: string;
  markdown?: string;
  /** Descriptions of what could not be kept, such as “a drawing”. */
  losses?: string[];
}

/** A comment from an archive, in the shape that all formats share. It never holds an email or IP address. */
export interface OldComment {
  thread: OldThread;
  /** Identifies the comment in every export. It starts with the system's name, and ends with the old id. */
  key: string;
  parentKey?: string;
  /** The key of another comment: whenever the old system hid that comment, it hid this one too. */
  hiddenWithKey?: string;
  /** The site's name, in a system that serves several sites. */
  site?: string;
  /** Where the record is, for the summary: the file, and the line if that is known. */
  where: string;
  /** The reason to leave the comment out, if there is one. */
  skip?: string;
  time?: number;
  /** `time` was read as UTC, and may be the old server's local time. */
  lacksZone?: boolean;
  /** The writer's name: empty if none was found, and `ANONYMOUS` if the system says that there is none. */
  name?: string;
  url?: string;
  isAuthorReply?: boolean;
  isPinned?: boolean;
  /** The URL of a reply that was written elsewhere. Records with the same URL are imported only once. */
  source?: string;
  body?: Body;
  /** From Postbag's own export: the entry as its thread file had it, with `key` as its id. */
  entry?: Entry;
}

/** Returns a trimmed id, or undefined for "" and "0", which archives use for “no parent” or “no user”. */
export function nonZeroId(text: string): string | undefined {
  return /^0?$/.test(text.trim()) ? undefined : text.trim();
}

export type OldDate = Pick<OldComment, "time" | "lacksZone">;

/** Parses a date, and notes whether it lacks a zone, since some systems write their server's local time. */
export function oldDateIn(text: string): OldDate {
  const lacksZone = /^\d{4}[-/]\d\d[-/]\d\d[T ]?[\d:.]*$/.test(text.trim());
  return { time: parseOldDate(text), lacksZone };
}

/** Parses ISO 8601, Unix seconds or milliseconds, or the date of a mail header. No zone means UTC. */
export function parseOldDate(given: string): number | undefined {
  const text = given.trim();
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return Math.round(Number(text) * SECOND);
  if (/^\d{12,13}(\.\d+)?$|^\d\.\d+e\+?12$/i.test(text)) return Math.round(Number(text));
  // Go writes the year 1 for a time that was never set.
  if (text.startsWith("0001-")) return undefined;
  if (/^(\w{3}, )?\d\d? \w{3} \d{4} [\d:]{5,8} (GMT|UTC|[+-]\d{4})$/.test(text)) {
    return Date.parse(text) || undefined;
  }
  // With the year first, slashes are not ambiguous, so 2020/01/02 becomes 2020-01-02.
  const dashed = text.replace(/^(\d{4})\/(\d\d)\//, "$1-$2-");
  // Go follows the offset with the zone's name, and maybe a clock reading: `+0100 CET m=+0.5`. Both are dropped.
  return parseDate(dashed.replace(/( [+-]\d{4}) [\w+-]+( m=\S+)?$/, "$1"));
}
