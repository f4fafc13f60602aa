import { decodeHTMLStrict } from "entities/decode";
import { basename, dirname, resolve } from "node:path";
import { cleanLine } from "../../base/text.ts";
import { listWith } from "../described.ts";
import { dateIn, fieldsOf, isOn, reasonByFlags, USUAL, valueAt, type Field } from "../fields.ts";
import { parentIn, type Body, type OldComment } from "../old-comment.ts";
import { fromMarkdown, fromPlainMarkdown } from "../old-text.ts";

const PAGES = ["post_url", "page_url", "postUrl", "pageUrl", "permalink", "page", "post", "path"];
const SLUGS = ["slug", "post_slug", "postSlug"];
const DATES = ["timestamp", ...USUAL.date];

export function siteListIn(values: unknown[]): unknown[] | undefined {
  const [first] = values;
  if (values.length === 1 && Array.isArray(first) && first.length === 0) return [];
  // A thread file is such a list too, under `comments`, but names no page.
  const pages = valueAt(first, "comments") ? [[...PAGES, ...SLUGS]] : [];
  const records =
    listWith(values, ["post_url"]) ?? listWith(values, USUAL.text, USUAL.name, DATES, ...pages);
  // One record by itself is a file of a post's folder.
  return records?.length === 1 && records[0] === first ? undefined : records;
}

/** One list for the whole site, as scripts write it, or one for the post that it is named after. */
export function readSiteList(file: string, records: unknown[]): OldComment[] {
  const fields = records.map(fieldsOf);
  const namesPages = fields.some((field) => field(...PAGES, ...SLUGS));
  const ownSlug = namesPages ? "" : slugOf(file);
  const seen = new Map<string, number>();
  const keys = new Map<string, string>();

  const read = fields.map((field, index) => {
    const page = decodeHTMLStrict(field(...PAGES)).trim();
    const slug = field(...SLUGS).trim() || ownSlug;
    // Most have no ids, and a position would change when another comment is deleted.
    const { time, lacksZone } = dateIn(field, DATES);
    const words = [field("username"), field("comment", ...USUAL.text)];
    const content = JSON.stringify([
      page || slug,
      time,
      ...words.map((text) => cleanLine(text).normalize()),
    ]);
    seen.set(content, (seen.get(content) ?? 0) + 1);
    const key = `list ${content} ${seen.get(content) ?? 0}`;
    keys.set(`${page || slug} ${field("id", "_id")}`, key);
    const parent = parentIn(field(...USUAL.parent).replace(/^(null|~)$/, ""));
    const comment: OldComment = {
      thread: { label: page || slug || "no post_url", addresses: [page], slugs: [slug] },
      where: `${file}, record ${index + 1}`,
      skip: reasonByFlags(field),
      key,
      parentKey: parent && `${page || slug} ${parent}`,
      time,
      lacksZone,
      name: field("username", ...USUAL.name),
      url: field(...USUAL.website, "url"),
      isAuthorReply: isOn(field(...USUAL.badge)),
      isPinned: isOn(field(...USUAL.pinned)),
      body: bodyOf(field, page),
    };
    return comment;
  });
  for (const comment of read)
    comment.parentKey &&= keys.get(comment.parentKey) ?? comment.parentKey;
  return read;
}

function slugOf(file: string): string {
  const name = basename(file).replace(/\.\w+(\.gz)?$/, "");
  return name === "comments" ? basename(dirname(resolve(file))) : name;
}

/** PHP scripts pass `comment` through `htmlentities`, which leaves no tag. */
function bodyOf(field: Field, page: string): Body {
  const comment = field("comment");
  return comment && !/<\/?[a-z]/i.test(comment)
    ? fromPlainMarkdown(decodeHTMLStrict(comment), page)
    : fromMarkdown(comment || field(...USUAL.text), page);
}
