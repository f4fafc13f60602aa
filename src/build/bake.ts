import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withSubPath } from "../base/addresses.ts";
import { html, type Html } from "../base/html.ts";
import { Problem } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import { isoDate, parseDate } from "../base/time.ts";
import { withoutExtension } from "../comments/posts.ts";
import type { Options } from "../render/options.ts";
import { renderAdded } from "../render/section.ts";
import { asLinked, keyOfUrl, Patterns } from "./address-keys.ts";
import { BuiltPages } from "./built-pages.ts";
import { findPosts, type Found } from "./finding/find-posts.ts";
import { noteMovedThreads } from "./moved-threads.ts";
import { MARKER, type Page, type Placeholder } from "./placeholders.ts";
import type { SitePost } from "./post-pages.ts";
import { SiteBuild } from "./site-build.ts";
import { writeSiteFiles } from "./write-output.ts";

export interface Baked {
  build: SiteBuild;
  /** Present only if the posts had no placeholders, and so had to be detected. */
  found?: Found;
}

/**
 * Bakes a site: writes comments into the pages that any generator has built in `output`. They go into the
 * placeholders (elements with `data-postbag`). If the posts have none and the option `posts` is set, they are
 * detected. `source` is the folder assumed for a page's source file when its placeholder names none.
 * `address` is the site's URL, from the generator's configuration.
 */
export async function bake(
  output: string,
  { source, address }: { source: string; address: string },
  options: Options,
): Promise<Baked> {
  const site = new BuiltPages(output);
  const build = new SiteBuild(options, site.inferSubPath(options, address));
  build.begin({ keepPosts: false });
  const pages = { keyOf: ({ url }: Page) => keyOfUrl(url), isMarked: hasThreadPlaceholder };
  const found = options.posts === undefined ? undefined : postsToDetect(site, build, pages);
  build.areKeysAddresses = found !== undefined;
  await fillPages(site, build, { found, source });
  writeSiteFiles(build, output);
  return { build, found };
}

/** Fills the pages' placeholders, and adds a comment section to each post that was `found`. */
export async function fillPages(
  site: BuiltPages,
  build: SiteBuild,
  { found, source }: { found: Found | undefined; source: string },
): Promise<void> {
  const postByPage = new Map<Page, SitePost>();
  function addPost(page: Page, post: SitePost): void {
    // Every post and thread is read before any page is written, so an error leaves all pages unchanged.
    build.thread(post.path);
    postByPage.set(page, build.addPost(post));
    build.otherSystems.lookIn(() => page.readText());
  }
  // The posts are those that were detected, and the pages that have a placeholder for a thread.
  for (const { page, position, ...post } of found?.posts ?? []) {
    page.addPlaceholder(position); // Its kind is "added".
    addPost(page, { ...post, title: post.title || post.url, ...page.head });
  }
  for (const page of site.pages) {
    const placeholder = threadPlaceholderOf(page);
    if (!placeholder) continue;
    const key = sourceKeyOf(page, placeholder, build, source);
    addPost(page, postOf(page, placeholder, key, build.base));
  }
  noteMovedThreads(build, site.redirects(build.base));
  build.warnings.push(...patternWarnings(site, build));
  for (const { path } of postByPage.values()) await build.colour(path);

  // Where posts are detected, a count names its post by URL. That page may have a placeholder, and another key.
  const keysByUrl = new Map(
    build.pages.posts.map((one) => [keyOfUrl(one.url, build.base), one.path]),
  );
  function countedKeyOf(page: Page, placeholder: Placeholder): string {
    if (!found) return sourceKeyOf(page, placeholder, build, source);
    const key = keyOfUrl(placeholder.value || page.url, build.base);
    return keysByUrl.get(key) ?? key;
  }

  function contentOf(page: Page, placeholder: Placeholder): Html | undefined {
    const post = postByPage.get(page);
    if (placeholder.kind === "thread") return post && build.section(post);
    if (placeholder.kind === "added") return post && renderAdded(build.section(post));
    if (placeholder.kind === "recent") return build.recentList(placeholder, page.head.locale);
    const commentCount = build.count(countedKeyOf(page, placeholder));
    return html`${build.look(page.head.locale).count(commentCount)}`;
  }
  for (const page of site.pages) {
    const bytes = page.filled((placeholder) => contentOf(page, placeholder));
    if (bytes) writeFileSync(join(site.output, page.name), bytes);
  }
}

export interface PageFacts {
  /** The key that a page would have as a post, if it can be one. */
  keyOf: (page: Page) => string | undefined;
  /** Whether the page's layout says where its comments go. */
  isMarked: (page: Page) => boolean;
}

/**
 * Detects the posts that have no placeholder. Returns undefined if placeholders are how this site marks its posts.
 * One on a guestbook is not that, and must not take the posts' threads off their pages.
 */
export function postsToDetect(
  site: BuiltPages,
  build: SiteBuild,
  { keyOf, isMarked }: PageFacts,
): Found | undefined {
  const found = findPosts(site, build, keyOf);
  if (!site.pages.some(isMarked)) return found;
  const unmarked = found.posts.filter(({ page }) => !isMarked(page));
  const markedCount = found.posts.length - unmarked.length;
  const commentedCount = unmarked.filter(({ path }) => build.hasThreadFile(path)).length;
  if (commentedCount >= Math.max(1, markedCount)) return { ...found, posts: unmarked };
  if (markedCount <= 1 && unmarked.length > 0) {
    build.warnings.push(
      `Only the pages that mark a place for comments take them, and not the ${plural(unmarked.length, "post")} without. ` +
        `To have both, give the posts' layout one too, or take it out and add its page to the option posts.`,
    );
  }
  return undefined;
}

/** Returns the key of the post whose source file a placeholder names. With no `value`, that is this page. */
function sourceKeyOf(page: Page, { value }: Placeholder, build: SiteBuild, source: string): string {
  return build.pathOf(withoutExtension(value.replaceAll("\\", "/") || join(source, page.name)));
}

/** Warns of each URL pattern in the options `posts` and `closed` that matches no page. */
function patternWarnings({ pages }: BuiltPages, { options, base }: SiteBuild): string[] {
  const given = [options.posts ?? [], options.closed ?? []].flat().filter((one) => one !== "auto");
  const keys = given.length > 0 ? pages.map(({ url }) => keyOfUrl(url)) : [];
  const unused = new Patterns(given, base).unusedOn(keys);
  return unused.map((pattern) => `No page has an address like ${pattern}. Does it lack a *?`);
}

function hasThreadPlaceholder(page: Page): boolean {
  return threadPlaceholderOf(page) !== undefined;
}

function threadPlaceholderOf({ name, placeholders }: Page): Placeholder | undefined {
  const [placeholder, second] = placeholders.filter(({ kind }) => kind === "thread");
  if (second) throw new Problem(`${name} has two ${MARKER} elements. A page takes one.`);
  return placeholder;
}

function postOf(page: Page, { attributes }: Placeholder, path: string, base: string): SitePost {
  const data = (name: string): string => attributes.get(`data-${name}`)?.trim() ?? "";
  const url = data("url")
    ? withSubPath(base, data("url"))
    : base + asLinked(page.url, page.canonical);
  return {
    path,
    url,
    title: data("title") || page.title || url,
    date: dateOf(page, data("date")),
    closed: data("closed") === "true" || undefined,
    ...page.head,
    tags: data("tags").split(/\s*,\s*/),
  };
}

function dateOf(page: Page, text: string): string | undefined {
  // Hugo gives a page with no date the year 1.
  if (!text || text.startsWith("0001-")) return undefined;
  const instant = parseDate(text);
  if (instant !== undefined) return isoDate(instant);
  const message = `${page.name}: data-date “${text}” is not a date such as 2026-01-31T10:00:00Z.`;
  throw new Problem(message);
}
