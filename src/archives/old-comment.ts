import { parseDate, SECOND } from "../base/time.ts";
import type { Entry } from "../comments/thread.ts";

/** A page of the old site, with whatever the archive knows of it. */
export interface OldThread {
  /** How the summary and a map file name it. */
  label: string;
  /** A key of the post list, from Postbag's own export. */
  path?: string;
  addresses: string[];
  slugs: string[];
  title?: string;
  /** A picture's page, whose slug says nothing about posts. */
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
  /** What could not be kept. */
  losses?: string[];
}

/** One record of an archive. No format puts an email or IP address in it. */
export interface OldComment {
  thread: OldThread;
  /** The same in every export. It starts with the system's name, and ends with its own id. */
  key: string;
  parentKey?: string;
  /** The old system hid this comment whenever it hid that one. */
  shownUnderKey?: string;
  /** Its site's name, in a system that serves several. */
  site?: string;
  /** For the summary: the file, and the line where there is one. */
  where: string;
  /** Why it is left out. */
  skip?: string;
  time?: number;
  /** `time` was read as UTC, and may be the old server's local time. */
  lacksZone?: boolean;
  /** Empty if none was found. Where the system says that there is none, `ANONYMOUS`. */
  name?: string;
  url?: string;
  isAuthorReply?: boolean;
  isPinned?: boolean;
  /** The address of a reply that was written elsewhere. It is one comment, however often it comes. */
  source?: string;
  body?: Body;
  /** From Postbag's own export: the entry as its thread file had it, with `key` as its id. */
  entry?: Entry;
}

/** Archives spell “no parent” in many ways. */
export function parentIn(text: string): string | undefined {
  return /^0?$/.test(text.trim()) ? undefined : text.trim();
}

export type OldDate = Pick<OldComment, "time" | "lacksZone">;

/** For a system that may write its server's local time. */
export function oldDateIn(text: string): OldDate {
  const lacksZone = /^\d{4}[-/]\d\d[-/]\d\d[T ]?[\d:.]*$/.test(text.trim());
  return { time: parseOldDate(text), lacksZone };
}

/** ISO 8601, Unix seconds or milliseconds, or a mail's form. No zone means UTC. */
export function parseOldDate(given: string): number | undefined {
  const text = given.trim();
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return Math.round(Number(text) * SECOND);
  if (/^\d{12,13}(\.\d+)?$|^\d\.\d+e\+?12$/i.test(text)) return Math.round(Number(text));
  // Go writes the year 1 for a time that was never set.
  if (text.startsWith("0001-")) return undefined;
  if (/^(\w{3}, )?\d\d? \w{3} \d{4} [\d:]{5,8} (GMT|UTC|[+-]\d{4})$/.test(text)) {
    return Date.parse(text) || undefined;
  }
  // With the year first, slashes are not ambiguous.
  const dashed = text.replace(/^(\d{4})\/(\d\d)\//, "$1-$2-");
  // Go also puts the zone's name after its offset.
  return parseDate(dashed.replace(/( [+-]\d{4}) [\w+-]+( m=\S+)?$/, "$1"));
}
