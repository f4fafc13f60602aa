import { decodeHTMLStrict } from "entities/decode";
import { basename, dirname, resolve } from "node:path";
import { cleanLine } from "../../base/text.ts";
import { listWithFields } from "../described.ts";
import { ALIASES, dateIn, fieldsOf, isOn, reasonByFlags, valueAt, type Field } from "../fields.ts";
import { nonZeroId, type Body, type OldComment } from "../old-comment.ts";
import { fromMarkdown, fromPlainMarkdown } from "../old-text.ts";

// The names that a list may give to the fields for a comment's page, its post's slug and its date.
const PAGES = ["post_url", "page_url", "postUrl", "pageUrl", "permalink", "page", "post", "path"];
const SLUGS = ["slug", "post_slug", "postSlug"];
const DATES = ["timestamp", ...ALIASES.date];

/** Returns the records if a file's parsed `values` are a home-made list of comments, and otherwise undefined. */
export function siteListIn(values: unknown[]): unknown[] | undefined {
  const [first] = values;
  if (values.length === 1 && Array.isArray(first) && first.length === 0) return [];
  // Some record must have a field from each of these groups of names, unless one has a `post_url`.
  const required = [ALIASES.text, ALIASES.name, DATES];
  // Postbag's thread files also have a list under `comments`, so such a list counts only if it names pages.
  if (valueAt(first, "comments")) required.push([...PAGES, ...SLUGS]);
  const records = listWithFields(values, [["post_url"]]) ?? listWithFields(values, required);
  // A file that is one bare record is not a list. It comes from a system that has a file for each comment.
  return records?.length === 1 && records[0] === first ? undefined : records;
}

/** Reads a home-made list: the whole site's comments, or those of the post that the file is named after. */
export function readSiteList(file: string, records: unknown[]): OldComment[] {
  const fieldReaders = records.map(fieldsOf);
  const namesPages = fieldReaders.some((field) => field(...PAGES, ...SLUGS));
  const fileSlug = namesPages ? "" : slugOf(file);
  const countByContent = new Map<string, number>();
  const keysById = new Map<string, string>();

  const comments = fieldReaders.map((field, index): OldComment => {
    const page = decodeHTMLStrict(field(...PAGES)).trim();
    const slug = field(...SLUGS).trim() || fileSlug;
    const threadName = page || slug;
    const { time, lacksZone } = dateIn(field, DATES);
    // The key that identifies a comment is its content, with a serial number to tell identical comments apart.
    // Nothing else will do: most lists have no ids, and positions shift when a comment is deleted.
    const nameAndText = [field("username"), field("comment", ...ALIASES.text)];
    const normalised = nameAndText.map((text) => cleanLine(text).normalize());
    const content = JSON.stringify([threadName, time, ...normalised]);
    const serialNumber = (countByContent.get(content) ?? 0) + 1;
    countByContent.set(content, serialNumber);
    const key = `list ${content} ${serialNumber}`;
    keysById.set(`${threadName} ${field("id", "_id")}`, key);
    const parentId = nonZeroId(field(...ALIASES.parent).replace(/^(null|~)$/, ""));
    return {
      thread: { label: threadName || "no post_url", addresses: [page], slugs: [slug] },
      where: `${file}, record ${index + 1}`,
      skip: reasonByFlags(field),
      key,
      parentKey: parentId && `${threadName} ${parentId}`,
      time,
      lacksZone,
      name: field("username", ...ALIASES.name),
      url: field(...ALIASES.website, "url"),
      isAuthorReply: isOn(field(...ALIASES.isByOwner)),
      isPinned: isOn(field(...ALIASES.pinned)),
      body: bodyOf(field, page),
    };
  });
  // So far, `parentKey` holds the parent's thread and id. Now that all records are read, it gets the real key.
  for (const comment of comments)
    comment.parentKey &&= keysById.get(comment.parentKey) ?? comment.parentKey;
  return comments;
}

function slugOf(file: string): string {
  const name = basename(file).replace(/\.\w+(\.gz)?$/, "");
  return name === "comments" ? basename(dirname(resolve(file))) : name;
}

/** Renders a record's text. A `comment` field with no HTML tag is decoded, as PHP scripts apply `htmlentities`. */
function bodyOf(field: Field, page: string): Body {
  const comment = field("comment");
  return comment && !/<\/?[a-z]/i.test(comment)
    ? fromPlainMarkdown(decodeHTMLStrict(comment), page)
    : fromMarkdown(comment || field(...ALIASES.text), page);
}
