import { normaliseUrl } from "../base/addresses.ts";
import { isRecord } from "../base/json.ts";
import { cached } from "../base/maps.ts";
import { fieldsOf, isOn, reasonByFlags, type Field } from "./fields.ts";
import { oldDateIn, nonZeroId, type Body, type OldComment, type OldThread } from "./old-comment.ts";
import { fromHtml, fromMarkdown } from "./old-text.ts";

/** Where a value comes from: the first of these fields that is not blank, or a function that computes it. */
type Source = string[] | ((field: Field) => string);

/** Describes another comment system's records, by saying where they keep each part of a comment. */
export interface Description {
  /** The system's name. Every imported id is derived from it, so it must never change. */
  system: string;
  id: Source;
  /** Whether ids count up from 1. Another site then has the same ids, so the page is made part of the key. */
  hasSequentialIds?: boolean;
  parent: Source;
  /** The id of another comment: whenever the system hid that comment, it hid this one too. */
  hiddenWith?: Source;
  site?: Source;
  page: Source;
  slug?: Source;
  title?: Source;
  date: Source;
  name: Source;
  website?: Source;
  /** The comment as HTML, which is preferred where a record has Markdown too. */
  html?: Source;
  markdown?: string[];
  readMarkdown?: (markdown: string, page?: string) => Body;
  isByOwner?: Source;
  pinned?: Source;
  /** Returns a reason to leave a record out, besides the common flags for spam, deleted and unapproved. */
  skip?: (field: Field) => string | undefined;
}

export interface JsonFormat extends Description {
  /** Picks the comments' records out of a file's JSON values. Returns undefined for another format. */
  findRecords: (values: unknown[]) => unknown[] | undefined;
}

/**
 * Returns the records of a plain list: an array, a record on each line, or an API's response. Returns
 * undefined unless some record has a field from each group of names in `required`.
 */
export function listWithFields(values: unknown[], required: string[][]): unknown[] | undefined {
  const records = values.flatMap((value) => {
    if (!isRecord(value)) return value;
    return [value.data, value.results, value.comments].find(Array.isArray) ?? value;
  });
  const fits = (record: unknown): boolean =>
    isRecord(record) && required.every((names) => names.some((name) => name in record));
  return records.some(fits) ? records : undefined;
}

/** Converts records to comments. Those of one page share a thread, and the `prefix` of their keys. */
export function readDescribed(file: string, records: unknown[], format: Description): OldComment[] {
  const { system, hasSequentialIds } = format;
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
      prefix: hasSequentialIds ? `${system} ${normaliseUrl(page).path}` : system,
    }));
    return commentFrom(field, format, { thread, prefix, where: `${file}, record ${index + 1}` });
  });
}

/** Converts one record. `prefix` starts its key, and `where` locates it for the import's summary. */
export function commentFrom(
  field: Field,
  format: Omit<Description, "page">,
  { thread, prefix, where }: { thread: OldThread; prefix: string; where: string },
): OldComment {
  const id = read(field, format.id);
  const date = read(field, format.date);
  const name = read(field, format.name);
  function keyOfOther(source?: Source): string | undefined {
    const otherId = nonZeroId(read(field, source));
    return otherId && `${prefix} ${otherId}`;
  }
  const skip = format.skip?.(field) ?? reasonByFlags(field);
  return {
    thread,
    skip,
    where: id ? `${where} (id ${id})` : where,
    key: `${prefix} ${id || JSON.stringify([thread.label, date, name])}`,
    parentKey: keyOfOther(format.parent),
    ...oldDateIn(date),
    hiddenWithKey: keyOfOther(format.hiddenWith),
    site: read(field, format.site),
    name,
    url: read(field, format.website),
    isAuthorReply: isOn(read(field, format.isByOwner)),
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
