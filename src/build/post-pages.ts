import type { Post } from "../comments/posts.ts";
import type { Head } from "./page-head.ts";

export interface SitePost extends Post, Head {
  tags: string[];
  /** The page's number in Eleventy's pagination. */
  pageNumber?: number;
}

/** The pages that show comments, grouped by their post's key (`path`). A paginated post has several pages. */
export class PostPages {
  readonly #pagesByKey = new Map<string, SitePost[]>();
  /** The keys seen in this build. A key's first page in a build replaces its pages from the last build. */
  readonly #seenKeys = new Set<string>();

  add(page: SitePost): void {
    if (!this.#seenKeys.has(page.path)) this.#pagesByKey.delete(page.path);
    this.#seenKeys.add(page.path);
    const others = this.#pagesByKey.get(page.path)?.filter(({ url }) => url !== page.url) ?? [];
    this.#pagesByKey.set(page.path, [...others, page]);
  }

  /** Starts a build. `keepPosts` is for a rebuild in watch mode, which may render only some of the posts. */
  begin(keepPosts: boolean): void {
    this.#seenKeys.clear();
    if (!keepPosts) this.#pagesByKey.clear();
  }

  /** The first page of each post, sorted by key. */
  get posts(): SitePost[] {
    return [...this.#pagesByKey.values()]
      .flatMap((pages) => pages.sort(inReadingOrder).slice(0, 1))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  /** Warns of each key that is used by pages which do not look like parts of one post. */
  get warnings(): string[] {
    return this.posts.flatMap((first) => {
      const pages = this.#pagesByKey.get(first.path) ?? [];
      const other = pages.find((page) => page !== first && !isSamePost(first, page));
      if (!other) return [];
      return (
        `${first.url} and ${other.url} share one thread, since both have the key “${first.path}”. ` +
        `If they are different posts, give each its own, as {% comments "key" %} or data-postbag="key".`
      );
    });
  }
}

function inReadingOrder(a: SitePost, b: SitePost): number {
  const byNumber = (a.pageNumber ?? 0) - (b.pageNumber ?? 0);
  return byNumber || a.url.length - b.url.length || (a.url < b.url ? -1 : 1);
}

/** Matches a number with any “page” before it, an ending such as `index.html`, and all that is not a letter. */
const PAGE_NUMBERING = /(\bpage)?\P{L}*\d+|index\.html?$|\.html?$|\P{L}/giu;

/** Whether two pages are parts of one post: their URLs and titles agree once page numbers are removed. */
function isSamePost(first: SitePost, other: SitePost): boolean {
  const unnumbered = (text: string): string => text.replace(PAGE_NUMBERING, "");
  const isSameUrl = unnumbered(first.url) === unnumbered(other.url);
  const isSameTitle = unnumbered(other.title).startsWith(unnumbered(first.title));
  return first.locale === other.locale && isSameUrl && isSameTitle;
}
