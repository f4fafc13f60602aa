import { parseJson } from "../../base/json.ts";
import { parentIn, parseOldDate, type OldComment, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";
import { child, readXml, textIn, type XmlElement } from "../syntax/xml.ts";
import { ownComments, WXR_ENTRY, WXR_GENERATOR, WXR_PATH } from "./postbag.ts";

/** WordPress's export, WXR. Postbag's own WXR also holds each entry as it was, and is read by that. */
export function readWordPress(
  file: string,
  bytes: Buffer,
  add: (comment: OldComment) => void,
): void {
  const authors: XmlElement[] = [];
  let isOwn = false;

  function readItem(item: XmlElement): void {
    const link = textIn(item, "link");
    const slug = textIn(item, "wp:post_name");
    const title = textIn(item, "title");
    const thread: OldThread = {
      label: link || slug || title,
      addresses: [link],
      slugs: [slug],
      title,
      isAttachment: textIn(item, "wp:post_type") === "attachment",
    };
    const comments = item.children.filter(({ name }) => name === "wp:comment");
    if (isOwn) {
      const entries = comments.map((comment) =>
        parseJson(meta(comment, "wp:commentmeta", WXR_ENTRY)),
      );
      ownComments(file, { ...thread, path: meta(item, "wp:postmeta", WXR_PATH) }, entries).forEach(
        add,
      );
      return;
    }
    const keyOf = (id: string): string =>
      `wordpress ${textIn(item, "wp:post_id") || thread.label} ${id}`;
    const withheld = reasonToWithhold(item);
    for (const comment of comments) {
      const field = (name: string): string => textIn(comment, `wp:comment_${name}`);
      const skip = reasonToSkip(field("type"), field("approved")) ?? withheld;
      const parent = parentIn(field("parent"));
      const date = /^(0000|$)/.test(field("date_gmt")) ? field("date") : field("date_gmt");
      add({
        thread,
        skip,
        where: `${file}:${comment.line} (id ${field("id")})`,
        key: keyOf(field("id")),
        parentKey: parent && keyOf(parent),
        time: parseOldDate(date),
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
      if (record.name === "generator") isOwn = record.text === WXR_GENERATOR;
      if (record.name === "wp:author" || record.name === "wp:wp_author") authors.push(record);
      if (record.name === "item") readItem(record);
    },
  });
}

/** The namespace's address varies, and its prefix may be another or may never be declared. */
function rename(name: string, root: Record<string, unknown>): string {
  const [prefix = "", local] = name.split(":");
  const namespace = root[`xmlns:${prefix}`];
  const isWordPress =
    typeof namespace === "string" && /wordpress\.org\/export\/[\d.]*\/?$/.test(namespace);
  return local && isWordPress ? `wp:${local}` : name;
}

/** WordPress.com's shortcodes for code, whose content may or may not have been escaped. */
function withCodeBlocks(content: string): string {
  return content.replace(
    /\[((?:source)?code)(?: [^\]]*)?\]([^]*?)\[\/\1\]/g,
    (_, _name, code: string) =>
      `<pre><code>${code.replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</code></pre>`,
  );
}

function meta(element: XmlElement, kind: string, key: string): string {
  const found = element.children.find(
    (one) => one.name === kind && textIn(one, "wp:meta_key") === key,
  );
  return child(found, "wp:meta_value")?.text ?? "";
}

function reasonToSkip(type: string, approved: string): string | undefined {
  if (type === "pingback" || type === "trackback") return "ping";
  if (type !== "" && type !== "comment") return "not a comment";
  if (approved === "spam") return "spam";
  if (approved.includes("trash")) return "deleted";
  return approved === "1" ? undefined : "unapproved";
}

function reasonToWithhold(item: XmlElement): string | undefined {
  if (textIn(item, "wp:post_password")) return "on a password-protected post";
  if (textIn(item, "wp:status") === "private") return "on a private post";
  return textIn(item, "wp:status") === "trash" ? "on a deleted post" : undefined;
}

/** Only for someone who was logged in, since anyone could type an author's address. */
function isByAuthor(userId: string, email: string, authors: XmlElement[]): boolean {
  if (!parentIn(userId)) return false;
  const isListed = (field: string, value: string): boolean =>
    value !== "" &&
    authors.some((author) => textIn(author, field).toLowerCase() === value.toLowerCase());
  if (isListed("wp:author_id", userId) || isListed("wp:author_email", email)) return true;
  // Older exports give no ids for authors. The first user is the one who set the blog up.
  return userId === "1" && !authors.some((author) => textIn(author, "wp:author_id"));
}
