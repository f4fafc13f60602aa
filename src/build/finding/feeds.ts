import { parseFeed } from "htmlparser2";
import { keyOfAddress } from "../address-keys.ts";
import type { BuiltPages } from "../built-pages.ts";
import { isOtherFolder } from "./other-pages.ts";

export interface FeedEntry {
  date?: Date;
}

/** A tag's feed adds nothing, and that of all tags lists no posts. */
function isFeedOfPosts(file: string): boolean {
  const isFeed = /(^|\/)(index|[^/]*(atom|rss|feed)[^/]*)\.xml$|\.(atom|rss)$/i.test(file);
  return isFeed && !file.startsWith("postbag/") && !file.split("/").some(isOtherFolder);
}

/** By the key of their page. */
export function entriesOfFeeds(site: BuiltPages, keys: Set<string>): Map<string, FeedEntry> {
  const entries = new Map<string, FeedEntry>();
  for (const name of site.files.filter(isFeedOfPosts)) {
    for (const { link = "", pubDate } of parseFeed(site.read(name))?.items ?? []) {
      const key = pageAt(link, keys);
      if (key) entries.set(key, { date: pubDate });
    }
  }
  return entries;
}

/** A feed may give any host and sub-path, so the longest ending that is a page counts. */
function pageAt(link: string, keys: Set<string>): string | undefined {
  const segments = keyOfAddress(link).split("/");
  return segments.map((_, start) => segments.slice(start).join("/")).find((key) => keys.has(key));
}
