import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { DAY, parseDate } from "../base/time.ts";

export const POST_LIST = "/postbag/posts.json";
export const DEFAULT_FILE = "{path}.11tydata.json";

export const PostSchema = v.object({
  /** The post's key: its source file from the repository's root, or else its URL path. It has no extension. */
  path: v.string(),
  title: v.string(),
  /** The URL path from the domain's root, so it includes the site's sub-path if there is one. */
  url: v.string(),
  date: v.optional(v.string()),
  closed: v.optional(v.boolean()),
  /** The page's own language, if it names one. */
  locale: v.optional(v.string()),
  /** The page has a `<base>`, under which a bare `#anchor` would lead to another page. */
  hasBaseTag: v.optional(v.boolean()),
});
export type Post = v.InferOutput<typeof PostSchema>;

const ListSchema = v.object({
  file: v.optional(v.string()),
  byAddress: v.optional(v.boolean(), false),
  moved: v.optional(v.record(v.string(), v.string()), {}),
  posts: v.custom<Record<string, unknown>>((posts) => typeof posts === "object" && posts !== null),
});
const ListedPostSchema = v.omit(PostSchema, ["path"]);

/** The list of posts that a build writes. A `path` from a visitor is only ever used as a key into this list. */
export class PostList {
  readonly #posts: Record<string, unknown>;
  /** The name of each post's thread file, which holds its comments. `{path}` stands for the post's key. */
  readonly pattern: string;
  /** Whether the posts' keys are URL paths rather than source files. */
  readonly byAddress: boolean;
  /** Maps a renamed post's old key, under which its comments are still filed, to its new key if known. */
  readonly moved: Map<string, string>;

  constructor(document: unknown, filePattern?: string) {
    const list = v.safeParse(ListSchema, document);
    if (!list.success)
      throw new Problem(`The post list at ${POST_LIST} has no "posts". Rebuild the site.`, 502);
    this.#posts = list.output.posts;
    this.byAddress = list.output.byAddress;
    this.moved = new Map(Object.entries(list.output.moved));
    this.pattern = filePattern ?? list.output.file ?? DEFAULT_FILE;
  }

  /** Finds a post by its key in any Unicode form, as browsers and file systems encode accents differently. */
  find(path: string): Post | undefined {
    if (Object.hasOwn(this.#posts, path)) return this.#postAt(path);
    const wanted = path.normalize();
    const key = Object.keys(this.#posts).find((other) => other.normalize() === wanted);
    return key === undefined ? undefined : this.#postAt(key);
  }

  all(): Post[] {
    return Object.keys(this.#posts).flatMap((path) => this.#postAt(path) ?? []);
  }

  newestFirst(): Post[] {
    return this.all().sort((a, b) => (b.date ?? "").localeCompare(a.date ?? ""));
  }

  fileOf(path: string): string {
    return threadFile(this.pattern, path);
  }

  #postAt(path: string): Post | undefined {
    const listed = v.safeParse(ListedPostSchema, this.#posts[path]);
    return listed.success && isInsideRepository(path) ? { path, ...listed.output } : undefined;
  }
}

export function threadFile(pattern: string, path: string): string {
  return pattern.split("{path}").join(path);
}

/** The inverse of `threadFile`: returns the post's key, or undefined if the file does not fit the pattern. */
export function pathOfThread(pattern: string, file: string): string | undefined {
  // The key may occur several times. Its copies share the length that the pattern's fixed parts leave over.
  const fixedParts = pattern.split("{path}");
  const keyLength = (file.length - fixedParts.join("").length) / (fixedParts.length - 1);
  const path = file.slice(pattern.indexOf("{path}")).slice(0, keyLength);
  return keyLength > 0 && threadFile(pattern, path) === file ? path : undefined;
}

/** Refuses a path with an empty, `.`, `..` or `.git` segment, a backslash or a null character. */
export function isInsideRepository(path: string): boolean {
  return !/(^|\/)(\.{0,2}|\.git)(\/|$)|[\\\0]/i.test(path);
}

/** Returns the command that moves a thread to another post, quoted for the owner to copy into a shell. */
export function moveCommand(from: string, to: string): string {
  const quoted = (key: string): string =>
    /["$`\\!]/.test(key) ? `'${key.replaceAll("'", `'\\''`)}'` : `"${key}"`;
  return `npx postbag move ${quoted(from)} ${quoted(to)}`;
}

export function anchorOf(commentId: string): string {
  return `#comment-${/^[\w:.+-]*$/.test(commentId) ? commentId : encodeURIComponent(commentId)}`;
}

/** Returns a hash that stands for a post where its path cannot: in store keys, cache tags and file names. */
export function postHash(path: string): string {
  return hashOf(path.normalize(), 16);
}

/** Whether a post was published more than `days` ago. Returns undefined if the post has no date. */
export function isOlderThan({ date }: Post, days: number, now: number): boolean | undefined {
  const published = parseDate(date ?? "");
  return published === undefined ? undefined : now - published > days * DAY;
}

export function isClosed(post: Post, afterDays: number | undefined, now = Date.now()): boolean {
  if (post.closed === true) return true;
  return afterDays !== undefined && isOlderThan(post, afterDays, now) === true;
}

/** Removes a page's extension. Only known ones go, since a dot can be part of a name, as in release-2.5. */
export function withoutExtension(source: string): string {
  const extension = /\.(md|mdx|mdoc|markdown|html?|njk|liquid|webc|astro|adoc|org|rst|textile)$/i;
  return source.replace(extension, "");
}
