import { ANONYMOUS } from "../../comments/form-fields.ts";
import { oldDateIn, type OldComment, type OldDate, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";

/* Movable Type's export, which Typepad and Hatena Blog also write: entries of sections, divided by hyphens. */

/** A text may have a line of hyphens too, so one counts only before a section, an entry or the file's end. */
const DIVIDER =
  /^(?:(?:-----\n+)?(--------)\n+(?=[A-Z ]+:|$(?!\n*.))|-----\n+(?=[A-Z ]+:\n|$(?!\n*.)))/m;
const ENTRY_FIELD = /^([A-Z ]+):(.*)\n/gm;
/** These follow each other at the start of a comment. Its text begins with the first line that is none of them. */
const COMMENT_FIELDS = /^(?:(?:AUTHOR|EMAIL|IP|URL|DATE):.*\n)*/;

export function isMovableType(start: string): boolean {
  const [firstSection = ""] = withPlainLines(start)
    .split(/^-----$/m, 2)
    .slice(0, -1);
  return (
    /^(TITLE|AUTHOR|BASENAME):/m.test(firstSection) && /^DATE: *\d+\/\d+\/\d{4}/m.test(firstSection)
  );
}

export function readMovableType(file: string, text: string): OldComment[] {
  const comments: OldComment[] = [];
  // The pattern's group is in the list too, after each section. It is there if the entry ends with that section.
  const parts = `${withPlainLines(text)}\n`.split(DIVIDER);
  let entry: Entry | undefined;
  for (let index = 0; index < parts.length; index += 2) {
    const section = parts[index] ?? "";
    const [heading = "", kind] = /^(COMMENT|PING):\n/.exec(section) ?? [];
    entry ??= entryFrom(section);
    if (kind) {
      const comment = commentFrom(section.slice(heading.length), entry, kind === "PING");
      comments.push({ ...comment, where: `${file}, record ${comments.length + 1}` });
    }
    if (parts[index + 1]) entry = undefined;
  }
  return comments;
}

/** An editor may have changed the line ends, or left spaces before them. */
function withPlainLines(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd())
    .join("\n");
}

interface Entry {
  thread: OldThread;
  /** What tells the entry from others, in any export of its blog. */
  id: string;
  url: string;
  isPublished: boolean;
}

function entryFrom(section: string): Entry {
  const field = fieldsIn(section);
  const [url, slug, title] = [field("UNIQUE URL"), field("BASENAME"), field("TITLE")];
  const time = dateIn(field("DATE")).time;
  // Hatena Blog's name for an entry is its address under /entry/.
  const addresses = [url || (slug.includes("/") ? `/entry/${slug}` : "")].filter(Boolean);
  return {
    thread: { label: url || slug || title, addresses, slugs: [slug], title, time },
    id: `${slug || title} ${field("DATE")}`,
    url,
    isPublished: /^(publish)?$/i.test(field("STATUS")),
  };
}

function commentFrom(section: string, entry: Entry, isPing: boolean): Omit<OldComment, "where"> {
  const head = COMMENT_FIELDS.exec(section)?.[0] ?? "";
  const [field, text] = [fieldsIn(head), section.slice(head.length).trim()];
  const skip = isPing ? "ping" : entry.isPublished ? undefined : "on an unpublished post";
  return {
    thread: entry.thread,
    // The format has no ids.
    key: `movable-type ${JSON.stringify([entry.id, field("DATE"), field("AUTHOR"), text])}`,
    skip,
    ...dateIn(field("DATE")),
    name: field("AUTHOR") || ANONYMOUS,
    url: field("URL"),
    body: skip ? undefined : fromHtml(text, entry.url),
  };
}

function fieldsIn(lines: string): (name: string) => string {
  const fields = new Map([...lines.matchAll(ENTRY_FIELD)].map(([, name, value]) => [name, value]));
  return (name) => fields.get(name)?.trim() ?? "";
}

/** Parses `03/02/2020 07:19:22 PM`, which has the month first. Without AM or PM, the day has 24 hours. */
function dateIn(text: string): OldDate {
  const [, month = "", day = "", year = "", hour = "", rest = "", half] =
    /^(\d\d?)\/(\d\d?)\/(\d{4}) +(\d\d?)([:\d]+) *([AP]M)?$/i.exec(text) ?? [];
  const hours = half ? (Number(hour) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hour);
  const padded = (number: string | number): string => String(number).padStart(2, "0");
  return oldDateIn(`${year}-${padded(month)}-${padded(day)} ${padded(hours)}${rest}`);
}
