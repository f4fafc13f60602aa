import { tidyAddress } from "../base/addresses.ts";
import { isRecord } from "../base/json.ts";
import { cached } from "../base/maps.ts";
import { fieldsOf, isOn, reasonByFlags, type Field } from "./fields.ts";
import { oldDateIn, parentIn, type Body, type OldComment, type OldThread } from "./old-comment.ts";
import { fromHtml, fromMarkdown } from "./old-text.ts";

/** The names that a field may have, the best first, or a way to work it out. */
type Source = string[] | ((field: Field) => string);

/** Where a system's records have each part of a comment. */
export interface Description {
  /** Goes into every id, so it must never change. */
  system: string;
  id: Source;
  /** Ids that count up from 1 are another site's too, so the page goes into them. */
  countsIds?: boolean;
  parent: Source;
  /** The comment without which the system did not show this one. */
  shownUnder?: Source;
  site?: Source;
  page: Source;
  slug?: Source;
  title?: Source;
  date: Source;
  name: Source;
  website?: Source;
  /** Read first, where a record has both. */
  html?: Source;
  markdown?: string[];
  readMarkdown?: (markdown: string, page?: string) => Body;
  badge?: Source;
  pinned?: Source;
  /** A reason to leave a record out, beyond the usual flags. */
  skip?: (field: Field) => string | undefined;
}

export interface JsonFormat extends Description {
  /** Given each of a file's JSON values, the records of comments. Nothing, if it is not this format. */
  recordsIn: (values: unknown[]) => unknown[] | undefined;
}

/** For a format that is a plain list, in one array, on a line each, or as an API's answer. */
export function listWith(values: unknown[], ...signs: string[][]): unknown[] | undefined {
  const records = values.flatMap((value) => {
    if (!isRecord(value)) return value;
    return [value.data, value.results, value.comments].find(Array.isArray) ?? value;
  });
  const fits = (record: unknown): boolean =>
    isRecord(record) && signs.every((names) => names.some((name) => name in record));
  return records.some(fits) ? records : undefined;
}

export function readDescribed(file: string, records: unknown[], format: Description): OldComment[] {
  const threads = new Map<string, { thread: OldThread; prefix: string }>();
  return records.map((record, index) => {
    const field = fieldsOf(record);
    const page = read(field, format.page);
    const { thread, prefix } = cached(threads, page, () => ({
      thread: {
        label: page || "no page",
        addresses: [page],
        slugs: [read(field, format.slug)].filter(Boolean),
        title: read(field, format.title),
      },
      prefix: format.countsIds ? `${format.system} ${tidyAddress(page).path}` : format.system,
    }));
    return commentFrom(field, format, { thread, prefix, where: `${file}, record ${index + 1}` });
  });
}

export function commentFrom(
  field: Field,
  format: Omit<Description, "page">,
  { thread, prefix, where }: { thread: OldThread; prefix: string; where: string },
): OldComment {
  const id = read(field, format.id);
  const date = read(field, format.date);
  const name = read(field, format.name);
  function keyAt(source?: Source): string | undefined {
    const other = parentIn(read(field, source));
    return other && `${prefix} ${other}`;
  }
  const skip = format.skip?.(field) ?? reasonByFlags(field);
  return {
    thread,
    skip,
    where: id ? `${where} (id ${id})` : where,
    key: `${prefix} ${id || JSON.stringify([thread.label, date, name])}`,
    parentKey: keyAt(format.parent),
    ...oldDateIn(date),
    shownUnderKey: keyAt(format.shownUnder),
    site: read(field, format.site),
    name,
    url: read(field, format.website),
    isAuthorReply: isOn(read(field, format.badge)),
    isPinned: isOn(read(field, format.pinned)),
    body: skip ? undefined : bodyOf(field, format, thread.addresses[0]),
  };
}

function bodyOf(field: Field, format: Omit<Description, "page">, page?: string): Body {
  const { markdown = [], readMarkdown = fromMarkdown } = format;
  const html = read(field, format.html);
  return html ? fromHtml(html, page) : readMarkdown(field(...markdown), page);
}

function read(field: Field, source: Source = []): string {
  return (Array.isArray(source) ? field(...source) : source(field)).trim();
}
