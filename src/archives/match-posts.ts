import { createHash } from "node:crypto";
import { unescape } from "node:querystring";
import { normaliseUrl } from "../base/addresses.ts";
import { cached } from "../base/maps.ts";
import { DAY } from "../base/time.ts";
import type { Post, PostList } from "../comments/posts.ts";
import type { OldThread } from "./old-comment.ts";

/** URL paths whose last segment is not a post's slug: lists of posts, attachments and bare numbers. */
const NOT_A_POST = /\/(tags?|category|categories|authors?|attachment)\/[^/]+$|\/\d+$/i;
const MD5_HASH = /^[\da-f]{32}$/;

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
  /** Maps "<kind> <value>", such as "slug hello-world", to the posts that have that value. */
  readonly #index = new Map<string, Set<Post>>();
  #hasHashes = false;

  constructor(readonly posts: PostList) {
    for (const post of posts.all()) {
      const { path, query } = normaliseUrl(post.url);
      const slugs = [slugOf(path), slugOf(post.path), undated(slugOf(post.path))].filter(Boolean);
      this.#addToIndex(post, "address", [path + query]);
      this.#addToIndex(post, "lower-case address", [path.toLowerCase() + query]);
      this.#addToIndex(post, "title", [slugified(post.title)]);
      this.#addToIndex(post, "slug", slugs.map(lowerCased));
      this.#addToIndex(post, "loose slug", slugs.map(slugified));
    }
  }

  atAddress(address: string): Post[] {
    const { path, query } = normaliseUrl(address);
    return this.#lookUp("address", [path + query]) ?? [];
  }

  /**
   * Tries the thread's key, URL, slug, title and a similar slug in turn, and returns all posts that the
   * first successful test matches. `isDoubtful` means that the owner should check the match.
   */
  candidates(thread: OldThread): { posts: Post[]; isDoubtful?: boolean } {
    const byKey = thread.path && this.posts.find(thread.path);
    if (byKey) return { posts: [byKey] };
    const addresses = thread.addresses.filter(Boolean).map(normaliseUrl);
    const pathsWithQuery = addresses.map(({ path, query }) => path + query);
    // A URL such as /?p=123 is not matched by its path alone, since the query names the page.
    const paths = addresses.filter(({ path, query }) => path || !query).map(({ path }) => path);
    const lowerCasePaths = paths.map((path) => path.toLowerCase());
    const byAddress =
      this.#lookUp("address", pathsWithQuery) ??
      this.#lookUp("address", paths) ??
      this.#lookUp("lower-case address", lowerCasePaths);
    if (byAddress || thread.isAttachment) return { posts: byAddress ?? [] };

    const urlSlugs = paths.filter((path) => !NOT_A_POST.test(path)).map(slugOf);
    const slugs = [...thread.slugs, ...urlSlugs].filter(Boolean);
    if (slugs.some((slug) => MD5_HASH.test(slug))) this.#indexHugoHashes();
    const bySlug = this.#lookUp("slug", slugs.map(lowerCased));
    if (bySlug) {
      // The match is sure only if the old system named the thread by a slug, and that very slug matches.
      const isNamedBySlug = thread.isNamedBySlug ?? addresses.length === 0;
      const isSure = isNamedBySlug && this.#lookUp("slug", thread.slugs.map(lowerCased));
      return { posts: bySlug, isDoubtful: !isSure };
    }
    const byTitleAndDate = this.#withTitleAndDate(thread);
    if (byTitleAndDate.length > 0)
      return { posts: byTitleAndDate, isDoubtful: byTitleAndDate.some(({ date }) => !date) };
    const title = thread.mayBeNamedByTitle && slugified(thread.label);
    const byTitle = title ? this.#lookUp("title", [title]) : undefined;
    const posts = byTitle ?? this.#lookUp("loose slug", slugs.map(undated).map(slugified)) ?? [];
    return { posts, isDoubtful: true };
  }

  /** The dates may be two days apart, since a move can lose the time and its zone. A post with no date fits any. */
  #withTitleAndDate({ title = "", time }: OldThread): Post[] {
    if (time === undefined || !slugified(title)) return [];
    const isNear = ({ date }: Post): boolean =>
      !date || Math.abs(Date.parse(date) - time) < 2 * DAY;
    return this.#lookUp("title", [slugified(title)])?.filter(isNear) ?? [];
  }

  /** Returns the posts that have any of these values, or undefined if there are none. */
  #lookUp(kind: string, values: string[]): Post[] | undefined {
    const posts = values.flatMap((value) => [...(this.#index.get(`${kind} ${value}`) ?? [])]);
    return posts.length > 0 ? [...new Set(posts)] : undefined;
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
      this.#addToIndex(post, "slug", hashes);
    }
  }

  #addToIndex(post: Post, kind: string, values: string[]): void {
    for (const value of values) cached(this.#index, `${kind} ${value}`, () => new Set()).add(post);
  }
}
