import { parseFeed } from "htmlparser2";
import { keyOfUrl } from "../address-keys.ts";
import type { BuiltPages } from "../built-pages.ts";
import { isNonPostFolder } from "./other-pages.ts";

export interface FeedEntry {
  link: string;
  date?: Date;
}

/** Whether a file is a feed of posts. Those in folders such as /tags/ repeat the main feed, or list tags. */
function isFeedOfPosts(file: string): boolean {
  const isFeed = /(^|\/)(index|[^/]*(atom|rss|feed)[^/]*)\.xml$|\.(atom|rss)$/i.test(file);
  return isFeed && !file.startsWith("postbag/") && !file.split("/").some(isNonPostFolder);
}

/** Reads the site's RSS and Atom feeds. Returns their entries by page, for the pages with these URL `keys`. */
export function entriesOfFeeds(site: BuiltPages, keys: Set<string>): Map<string, FeedEntry> {
  const entries = new Map<string, FeedEntry>();
  for (const name of site.files.filter(isFeedOfPosts)) {
    for (const { link = "", pubDate } of parseFeed(site.read(name))?.items ?? []) {
      const key = pageKeyOf(link, keys);
      if (key) entries.set(key, { link, date: pubDate });
    }
  }
  return entries;
}

/** Finds a link's page. A link may use any host and sub-path, so the longest suffix that is a key wins. */
export function pageKeyOf(link: string, keys: Pick<Set<string>, "has">): string | undefined {
  const segments = keyOfUrl(link).split("/");
  return segments.map((_, start) => segments.slice(start).join("/")).find((key) => keys.has(key));
}
