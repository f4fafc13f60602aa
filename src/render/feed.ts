import { html as xml } from "../base/html.ts";
import { printable } from "../base/text.ts";
import { isoDate } from "../base/time.ts";
import { anchorOf, postHash } from "../comments/posts.ts";
import { inertHref, inertHtml, inertValue } from "./inert.ts";
import type { Look } from "./look.ts";
import { headlineOf, type Recent } from "./recent.ts";

export const SITE_FEED = "/postbag/feed.xml";
export const POST_FEEDS = "/postbag/feeds/";
export const FEED_LENGTH = 50;

export function feedOf(path: string): string {
  return `${POST_FEEDS}${postHash(path)}.xml`;
}

interface Feed {
  title: string;
  /** The URL paths of the feed itself and of the page that it is about. */
  self: string;
  page: string;
  /** Without the site's URL, links are relative, which Atom allows. */
  siteUrl: string | undefined;
}

/** Renders recent comments as an Atom feed. The `inert…` functions escape what commenters wrote. */
export function renderFeed(details: Feed, recent: Recent[], look: Look): string {
  const { title, self, page, siteUrl } = details;
  const absolute = (path: string): string => URL.parse(path, siteUrl)?.href ?? path;
  // An entry's id omits the site's URL, so that feed readers do not show every entry again if the site moves.
  const entries = recent.map(
    ({ post, comment }) => xml`<entry>
      <id>urn:postbag:${postHash(post.path)}:${inertValue(encodeURIComponent(comment.id))}</id>
      <title>${headlineOf({ post, comment }, look, inertValue)}</title>
      <link ${inertHref(absolute(post.url + anchorOf(comment.id)))}/>
      <updated>${comment.date}</updated>
      <author><name>${inertValue(look.nameOf(comment))}</name></author>
      <content type="html" xml:base="${absolute(post.url)}">${inertHtml(comment.comment).text}</content>
    </entry>`,
  );
  const feed = xml`<?xml version="1.0" encoding="utf-8"?>
    <feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${look.locale}">
      <id>${siteUrl ? absolute(self) : `urn:postbag:${self}`}</id>
      <title>${title}</title>
      <link rel="self" href="${absolute(self)}"/>
      <link href="${absolute(page)}"/>
      <updated>${recent[0]?.comment.date ?? isoDate(0)}</updated>
      ${entries}
    </feed>`;
  return printable(feed.text);
}
