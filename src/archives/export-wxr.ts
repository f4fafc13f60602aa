import { html as xml, type Html } from "../base/html.ts";
import { formatJson } from "../base/json.ts";
import { printable } from "../base/text.ts";
import { isoDate, parseDate } from "../base/time.ts";
import { commentOf, nameOf } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Entry } from "../comments/thread.ts";
import { WXR_ENTRY, WXR_GENERATOR, WXR_PATH } from "./formats/postbag.ts";

export interface ExportedThread {
  path: string;
  post: Post | undefined;
  entries: Map<string, Entry>;
}

/** Formats JSON, and escapes every character that could act on a terminal or upset an XML parser. */
export function harmlessJson(value: unknown): string {
  return formatJson(value).replace(/[\x7f-\x9f\u2028-\u202e\ufffe\uffff]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Renders WXR, WordPress's export format. Its ids are numbers, so each comment's JSON is added as metadata. */
export function renderWxr(
  threads: ExportedThread[],
  { siteUrl, author }: { siteUrl?: string; author?: string },
): string {
  let count = 0;
  const items = threads.map(({ path, post, entries }, index) => {
    const numericIds = new Map([...entries.keys()].map((id) => [id, ++count]));
    const url = post?.url ?? `/${path}/`;
    const item = xml`<item>
      <title>${post?.title ?? path}</title>
      <link>${URL.parse(url, siteUrl)?.href ?? url}</link>
      <content:encoded></content:encoded>
      <dsq:thread_identifier>${path}</dsq:thread_identifier>
      <wp:post_id>${index + 1}</wp:post_id>
      <wp:post_date_gmt>${wordPressDate(post?.date)}</wp:post_date_gmt>
      <wp:post_name>${url.split("/").findLast(Boolean)}</wp:post_name>
      <wp:post_type>post</wp:post_type>
      <wp:status>publish</wp:status>
      <wp:comment_status>${post?.closed ? "closed" : "open"}</wp:comment_status>
      <wp:postmeta>${meta(WXR_PATH, path)}</wp:postmeta>
      ${Array.from(entries, ([id, entry]) => ["\n", renderComment(id, entry, numericIds, author)])}
    </item>`;
    return ["\n", item];
  });
  const document = xml`<?xml version="1.0" encoding="UTF-8"?>
    <rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/"
      xmlns:dsq="http://www.disqus.com/" xmlns:wp="http://wordpress.org/export/1.2/">
    <channel>
      <title>Comments</title>
      <link>${siteUrl}</link>
      <generator>${WXR_GENERATOR}</generator>
      <wp:wxr_version>1.2</wp:wxr_version>
      ${items}
    </channel>
    </rss>`;
  return `${printable(document.text)}\n`;
}

/** The number that stands in WXR for each comment's id. */
type NumericIds = Map<string, number>;

function renderComment(id: string, entry: Entry, numericIds: NumericIds, author?: string): Html {
  const comment = commentOf(id, entry);
  return xml`<wp:comment>
    <wp:comment_id>${numericIds.get(id)}</wp:comment_id>
    <wp:comment_author>${comment.deleted ? "" : nameOf(comment, { author })}</wp:comment_author>
    <wp:comment_author_email></wp:comment_author_email>
    <wp:comment_author_url>${comment.url}</wp:comment_author_url>
    <wp:comment_author_IP></wp:comment_author_IP>
    <wp:comment_date>${wordPressDate(comment.date)}</wp:comment_date>
    <wp:comment_date_gmt>${wordPressDate(comment.date)}</wp:comment_date_gmt>
    <wp:comment_content>${comment.comment}</wp:comment_content>
    <wp:comment_approved>${comment.deleted ? "trash" : 1}</wp:comment_approved>
    <wp:comment_type>comment</wp:comment_type>
    <wp:comment_parent>${numericIds.get(comment.parent ?? "") ?? 0}</wp:comment_parent>
    <wp:comment_user_id>${comment.isAuthorReply ? 1 : 0}</wp:comment_user_id>
    <wp:commentmeta>${meta(WXR_ENTRY, harmlessJson(entry).replace(/\n */g, ""))}</wp:commentmeta>
  </wp:comment>`;
}

function meta(key: string, value: string): Html {
  return xml`<wp:meta_key>${key}</wp:meta_key><wp:meta_value>${value}</wp:meta_value>`;
}

function wordPressDate(date = ""): string {
  const time = parseDate(date);
  return time === undefined ? "0000-00-00 00:00:00" : isoDate(time).slice(0, 19).replace("T", " ");
}
