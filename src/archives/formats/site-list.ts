import { decodeHTMLStrict } from "entities/decode";
import { isRecord, textOf } from "../../base/json.ts";
import { cleanLine } from "../../base/text.ts";
import type { OldComment } from "../old-comment.ts";
import { parseOldDate } from "../old-date.ts";
import { fromPlainMarkdown } from "../old-text.ts";

export function isSiteList(document: unknown): document is unknown[] {
  const isComment = (item: unknown): boolean => isRecord(item) && "post_url" in item;
  return Array.isArray(document) && (document.length === 0 || document.some(isComment));
}

/** One comments.json for the whole site, as PHP scripts write it. */
export function readSiteList(file: string, records: unknown[]): OldComment[] {
  const seen = new Map<string, number>();
  return records.map((record, index) => {
    const field = (name: string): string => (isRecord(record) ? textOf(record[name]) : "");
    const page = decodeHTMLStrict(field("post_url")).trim();
    // There are no ids, and a position would change when another comment is deleted.
    const time = parseOldDate(field("timestamp"));
    const words = [field("username"), field("comment")].map((text) => cleanLine(text).normalize());
    const content = JSON.stringify([page, time, ...words]);
    seen.set(content, (seen.get(content) ?? 0) + 1);
    return {
      thread: { label: page || "no post_url", addresses: [page], slugs: [] },
      where: `${file}, record ${index + 1}`,
      key: `list ${content} ${seen.get(content) ?? 0}`,
      time,
      name: field("username"),
      body: fromPlainMarkdown(decodeHTMLStrict(field("comment"))),
    };
  });
}
