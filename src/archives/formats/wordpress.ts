import { parseJson } from "../../base/json.ts";
import { nonZeroId, parseOldDate, type OldComment, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";
import { child, readXml, textIn, type XmlElement } from "../syntax/xml.ts";
import { ownComments, WXR_ENTRY, WXR_GENERATOR, WXR_PATH } from "./postbag.ts";

/** Reads WXR, WordPress's XML export. Postbag can write WXR too, and keeps each comment whole as metadata. */
export function readWxr(file: string, bytes: Buffer, add: (comment: OldComment) => void): void {
  const authors: XmlElement[] = [];
  let isFromPostbag = false;

  function readItem(item: XmlElement): void {
    const link = textIn(item, "link");
    const slug = textIn(item, "wp:post_name");
    const title = textIn(item, "title");
    const label = link || slug || title;
    const isAttachment = textIn(item, "wp:post_type") === "attachment";
    const thread: OldThread = { label, addresses: [link], slugs: [slug], title, isAttachment };
    const comments = item.children.filter(({ name }) => name === "wp:comment");
    if (isFromPostbag) {
      const entries = comments.map((one) => parseJson(metaValue(one, "wp:commentmeta", WXR_ENTRY)));
      const path = metaValue(item, "wp:postmeta", WXR_PATH);
      ownComments(file, { ...thread, path }, entries).forEach(add);
      return;
    }
    const keyOf = (id: string): string => `wordpress ${textIn(item, "wp:post_id") || label} ${id}`;
    const postSkipReason = reasonToSkipPost(item);
    for (const comment of comments) {
      const field = (name: string): string => textIn(comment, `wp:comment_${name}`);
      const skip = reasonToSkip(field("type"), field("approved")) ?? postSkipReason;
      const parent = nonZeroId(field("parent"));
      const lacksUtcDate = /^(0000|$)/.test(field("date_gmt"));
      add({
        thread,
        skip,
        where: `${file}:${comment.line} (id ${field("id")})`,
        key: keyOf(field("id")),
        parentKey: parent && keyOf(parent),
        time: parseOldDate(field(lacksUtcDate ? "date" : "date_gmt")),
        name: field("author"),
        url: field("author_url"),
        isAuthorReply: isByAuthor(field("user_id"), field("author_email"), authors),
        body: skip ? undefined : fromHtml(withCodeBlocks(field("content")), link),
      });
    }
  }

  readXml(bytes, {
    depth: 3,
    rename,
    onRecord(record) {
      if (record.name === "generator") isFromPostbag = record.text === WXR_GENERATOR;
      if (record.name === "wp:author" || record.name === "wp:wp_author") authors.push(record);
      if (record.name === "item") readItem(record);
    },
  });
}

/** Renames WordPress's elements to `wp:…`. Files vary the namespace's URL and prefix, or never declare it. */
function rename(name: string, root: Record<string, unknown>): string {
  const [prefix = "", local] = name.split(":");
  const namespace = root[`xmlns:${prefix}`];
  const isWordPress =
    typeof namespace === "string" && /wordpress\.org\/export\/[\d.]*\/?$/.test(namespace);
  return local && isWordPress ? `wp:${local}` : name;
}

/** Turns WordPress.com's `[code]` shortcodes into HTML. Their content may or may not have been escaped. */
function withCodeBlocks(content: string): string {
  const shortcode = /\[((?:source)?code)(?: [^\]]*)?\]([^]*?)\[\/\1\]/g;
  return content.replace(shortcode, (_, _name, code: string) => {
    return `<pre><code>${code.replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</code></pre>`;
  });
}

function metaValue(element: XmlElement, metaTag: string, key: string): string {
  const metas = element.children.filter(({ name }) => name === metaTag);
  const found = metas.find((one) => textIn(one, "wp:meta_key") === key);
  return child(found, "wp:meta_value")?.text ?? "";
}

function reasonToSkip(type: string, approved: string): string | undefined {
  if (type === "pingback" || type === "trackback") return "ping";
  if (type !== "" && type !== "comment") return "not a comment";
  if (approved === "spam") return "spam";
  if (approved.includes("trash")) return "deleted";
  return approved === "1" ? undefined : "unapproved";
}

function reasonToSkipPost(item: XmlElement): string | undefined {
  if (textIn(item, "wp:post_password")) return "on a password-protected post";
  if (textIn(item, "wp:status") === "private") return "on a private post";
  return textIn(item, "wp:status") === "trash" ? "on a deleted post" : undefined;
}

/** Whether a blog author wrote a comment. They must have been logged in, as anyone could type their email. */
function isByAuthor(userId: string, email: string, authors: XmlElement[]): boolean {
  if (!nonZeroId(userId)) return false;
  const isListed = (field: string, value: string): boolean =>
    value !== "" &&
    authors.some((author) => textIn(author, field).toLowerCase() === value.toLowerCase());
  if (isListed("wp:author_id", userId) || isListed("wp:author_email", email)) return true;
  // Older exports give no ids for authors. The first user is the one who set the blog up.
  return userId === "1" && !authors.some((author) => textIn(author, "wp:author_id"));
}
