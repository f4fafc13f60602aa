import { siteOf, tidyAddress } from "../base/addresses.ts";
import type { Post, PostList } from "../comments/posts.ts";

/** Gives what finds, among some links, the first that leads to one of the site's posts. */
export function postFinder(
  siteUrl: string,
  posts: PostList,
): (links: string[]) => Post | undefined {
  const keyOf = (url: URL | null, withQuery = true): string => {
    const { path, query } = tidyAddress(url?.href ?? "");
    return `${siteOf(url?.href ?? "")}${path}${withQuery ? query : ""}`;
  };
  const byAddress = new Map(posts.all().map((post) => [keyOf(URL.parse(post.url, siteUrl)), post]));
  return (links) =>
    links
      .map((link) => URL.parse(link))
      .map((url) => byAddress.get(keyOf(url)) ?? byAddress.get(keyOf(url, false)))
      .find(Boolean);
}
