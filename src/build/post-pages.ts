import type { Post } from "../comments/posts.ts";
import type { Head } from "./page-head.ts";

export interface SitePost extends Post, Head {
  tags: string[];
  /** The page's place among those that one template makes. */
  pageNumber?: number;
}

/** The pages that show a thread, by their post's key. A paginated post has several. */
export class PostPages {
  readonly #pages = new Map<string, SitePost[]>();
  /** The keys that the present build has met. */
  readonly #met = new Set<string>();

  add(page: SitePost): void {
    if (!this.#met.has(page.path)) this.#pages.delete(page.path);
    this.#met.add(page.path);
    const others = this.#pages.get(page.path)?.filter(({ url }) => url !== page.url) ?? [];
    this.#pages.set(page.path, [...others, page]);
  }

  /** In watch mode there are more builds, which may render only some of the posts again. */
  begin(keepPosts: boolean): void {
    this.#met.clear();
    if (!keepPosts) this.#pages.clear();
  }

  /** Each post as its first page has it, by key. */
  get posts(): SitePost[] {
    return [...this.#pages.values()]
      .flatMap((pages) => pages.sort(inReadingOrder).slice(0, 1))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  get warnings(): string[] {
    return this.posts.flatMap((first) => {
      const other = this.#pages
        .get(first.path)
        ?.find((page) => page !== first && !isSamePost(first, page));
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

function isSamePost(first: SitePost, other: SitePost): boolean {
  const unnumbered = (text: string): string =>
    text.replace(/(\bpage)?\P{L}*\d+|index\.html?$|\.html?$|\P{L}/giu, "");
  return (
    first.locale === other.locale &&
    unnumbered(first.url) === unnumbered(other.url) &&
    unnumbered(other.title).startsWith(unnumbered(first.title))
  );
}
