import { createHash } from "node:crypto";
import { unescape } from "node:querystring";
import { tidyAddress } from "../base/addresses.ts";
import type { Post, PostList } from "../comments/posts.ts";
import type { OldThread } from "./old-comment.ts";

/** Addresses whose last part is no post's slug: lists, and bare numbers. */
const NOT_A_POST = /\/(tags?|category|categories|authors?|attachment)\/[^/]+$|\/\d+$/i;

const lastOf = (path: string): string =>
  path
    .replace(/\/_?index$/, "")
    .split("/")
    .at(-1) ?? "";
const undated = (slug: string): string => slug.replace(/^\d{4}-\d\d-\d\d-/, "");
const folded = (slug: string): string => unescape(slug).normalize().toLowerCase();
const loose = (slug: string): string =>
  folded(slug)
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");

/** Finds the post that an old thread belongs to. */
export class Matcher {
  readonly #index = new Map<string, Set<Post>>();
  #hasHashes = false;

  constructor(readonly posts: PostList) {
    for (const post of posts.all()) {
      const { path, query } = tidyAddress(post.url);
      const slugs = [lastOf(path), lastOf(post.path), undated(lastOf(post.path))].filter(Boolean);
      this.#file(post, [
        `address ${path}${query}`,
        `address-folded ${path.toLowerCase()}${query}`,
        `title ${loose(post.title)}`,
        ...slugs.flatMap((slug) => [`slug ${folded(slug)}`, `slug-loose ${loose(slug)}`]),
      ]);
    }
  }

  atAddress(address: string): Post[] {
    const { path, query } = tidyAddress(address);
    return [...(this.#index.get(`address ${path}${query}`) ?? [])];
  }

  /**
   * Tries the surest sign first, and stops at the first that fits any post. If it fits more than
   * one, they are all given, and none is chosen.
   */
  candidates(thread: OldThread): { posts: Post[]; isDoubtful?: boolean } {
    const own = thread.path && this.posts.find(thread.path);
    if (own) return { posts: [own] };
    const addresses = thread.addresses.filter(Boolean).map(tidyAddress);
    // In /?p=123 the query is the page.
    const paths = addresses.filter(({ path, query }) => path || !query).map(({ path }) => path);
    const byAddress = this.#firstFit([
      addresses.map(({ path, query }) => `address ${path}${query}`),
      paths.map((path) => `address ${path}`),
      paths.map((path) => `address-folded ${path.toLowerCase()}`),
    ]);
    if (byAddress.length > 0 || thread.isAttachment) return { posts: byAddress };

    const ends = paths.filter((path) => !NOT_A_POST.test(path)).map(lastOf);
    const slugs = [...thread.slugs, ...ends].filter(Boolean);
    if (slugs.some((slug) => /^[\da-f]{32}$/.test(slug))) this.#fileHashes();
    const exact = this.#firstFit([slugs.map((slug) => `slug ${folded(slug)}`)]);
    if (exact.length > 0) {
      const byOwnSlug = this.#firstFit([thread.slugs.map((slug) => `slug ${folded(slug)}`)]);
      const isSure = (thread.isNamedBySlug ?? addresses.length === 0) && byOwnSlug.length > 0;
      return { posts: exact, isDoubtful: !isSure };
    }
    const title = thread.mayBeNamedByTitle && loose(thread.label);
    const posts = this.#firstFit([
      title ? [`title ${title}`] : [],
      slugs.map((slug) => `slug-loose ${loose(undated(slug))}`),
    ]);
    return { posts, isDoubtful: true };
  }

  #firstFit(signs: string[][]): Post[] {
    for (const keys of signs) {
      const found = new Set(keys.flatMap((key) => [...(this.#index.get(key) ?? [])]));
      if (found.size > 0) return [...found];
    }
    return [];
  }

  /** Hugo names a post by the MD5 of its source path, from the content folder, wherever that is. */
  #fileHashes(): void {
    if (this.#hasHashes) return;
    this.#hasHashes = true;
    for (const post of this.posts.all()) {
      const parts = post.path.split("/");
      const tails = parts.map((_, index) => parts.slice(index).join("/"));
      const files = tails.flatMap((tail) => [".md", ".markdown", ".html"].map((end) => tail + end));
      this.#file(
        post,
        files.map((file) => `slug ${createHash("md5").update(file).digest("hex")}`),
      );
    }
  }

  #file(post: Post, keys: string[]): void {
    for (const key of keys)
      this.#index.set(key, (this.#index.get(key) ?? new Set<Post>()).add(post));
  }
}
