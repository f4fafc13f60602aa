import { createHash } from "node:crypto";
import { unescape } from "node:querystring";
import { normaliseUrl } from "../base/addresses.ts";
import { cached } from "../base/maps.ts";
import type { Post, PostList } from "../comments/posts.ts";
import type { OldThread } from "./old-comment.ts";

/** URL paths whose last segment is not a post's slug: lists of posts, attachments and bare numbers. */
const NOT_A_POST = /\/(tags?|category|categories|authors?|attachment)\/[^/]+$|\/\d+$/i;

const withoutIndex = (path: string): string => path.replace(/\/_?index$/, "");
const slugOf = (path: string): string => withoutIndex(path).split("/").at(-1) ?? "";
const undated = (slug: string): string => slug.replace(/^\d{4}-\d\d-\d\d-/, "");
const lowerCased = (slug: string): string => unescape(slug).normalize().toLowerCase();
const slugified = (slug: string): string =>
  lowerCased(slug)
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");

/** Finds the post of this site that a thread of the old comment system belongs to. */
export class Matcher {
  /** The posts under keys of the form "<kind> <value>", such as "slug hello-world". */
  readonly #index = new Map<string, Set<Post>>();
  #hasHashes = false;

  constructor(readonly posts: PostList) {
    for (const post of posts.all()) {
      const { path, query } = normaliseUrl(post.url);
      const slugs = [slugOf(path), slugOf(post.path), undated(slugOf(post.path))].filter(Boolean);
      this.#addToIndex(
        post,
        `address ${path}${query}`,
        `address-folded ${path.toLowerCase()}${query}`,
        `title ${slugified(post.title)}`,
        ...slugs.flatMap((slug) => [`slug ${lowerCased(slug)}`, `slug-loose ${slugified(slug)}`]),
      );
    }
  }

  atAddress(address: string): Post[] {
    const { path, query } = normaliseUrl(address);
    return [...(this.#index.get(`address ${path}${query}`) ?? [])];
  }

  /**
   * Tries the thread's key, URL, slug, title and a similar slug in turn, and returns all posts that the
   * first successful test matches. `isDoubtful` means that the owner should check the match.
   */
  candidates(thread: OldThread): { posts: Post[]; isDoubtful?: boolean } {
    const byKey = thread.path && this.posts.find(thread.path);
    if (byKey) return { posts: [byKey] };
    const addresses = thread.addresses.filter(Boolean).map(normaliseUrl);
    // A URL such as /?p=123 is not matched by its path alone, since the query names the page.
    const paths = addresses.filter(({ path, query }) => path || !query).map(({ path }) => path);
    const byAddress = this.#firstMatch([
      addresses.map(({ path, query }) => `address ${path}${query}`),
      paths.map((path) => `address ${path}`),
      paths.map((path) => `address-folded ${path.toLowerCase()}`),
    ]);
    if (byAddress.length > 0 || thread.isAttachment) return { posts: byAddress };

    const urlSlugs = paths.filter((path) => !NOT_A_POST.test(path)).map(slugOf);
    const slugs = [...thread.slugs, ...urlSlugs].filter(Boolean);
    if (slugs.some((slug) => /^[\da-f]{32}$/.test(slug))) this.#indexHugoHashes();
    const exact = this.#firstMatch([slugs.map((slug) => `slug ${lowerCased(slug)}`)]);
    if (exact.length > 0) {
      const byOwnSlug = this.#firstMatch([thread.slugs.map((slug) => `slug ${lowerCased(slug)}`)]);
      const isSure = (thread.isNamedBySlug ?? addresses.length === 0) && byOwnSlug.length > 0;
      return { posts: exact, isDoubtful: !isSure };
    }
    const title = thread.mayBeNamedByTitle && slugified(thread.label);
    const titleKeys = title ? [`title ${title}`] : [];
    const looseSlugKeys = slugs.map((slug) => `slug-loose ${slugified(undated(slug))}`);
    return { posts: this.#firstMatch([titleKeys, looseSlugKeys]), isDoubtful: true };
  }

  #firstMatch(keyGroups: string[][]): Post[] {
    for (const keys of keyGroups) {
      const found = new Set(keys.flatMap((key) => [...(this.#index.get(key) ?? [])]));
      if (found.size > 0) return [...found];
    }
    return [];
  }

  /** Indexes Hugo's ids: the MD5 of a post's path from the content folder, which may be any folder above it. */
  #indexHugoHashes(): void {
    if (this.#hasHashes) return;
    this.#hasHashes = true;
    for (const post of this.posts.all()) {
      const parts = post.path.split("/");
      const tails = parts.map((_, index) => parts.slice(index).join("/"));
      const files = tails.flatMap((tail) => [".md", ".markdown", ".html"].map((end) => tail + end));
      const hashes = files.map((file) => createHash("md5").update(file).digest("hex"));
      for (const hash of hashes) this.#addToIndex(post, `slug ${hash}`);
    }
  }

  #addToIndex(post: Post, ...keys: string[]): void {
    for (const key of keys) cached(this.#index, key, () => new Set<Post>()).add(post);
  }
}
