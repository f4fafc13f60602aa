import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withSubPath } from "../base/addresses.ts";
import { html, type Html } from "../base/html.ts";
import { Problem } from "../base/problem.ts";
import { isoDate, parseDate } from "../base/time.ts";
import { withoutExtension } from "../comments/posts.ts";
import type { Options } from "../render/options.ts";
import { renderAdded } from "../render/section.ts";
import { keyOfUrl, Patterns } from "./address-keys.ts";
import { BuiltPages } from "./built-pages.ts";
import { findPosts, type Found } from "./finding/find-posts.ts";
import { noteMovedThreads, strayThreads } from "./moved-threads.ts";
import { MARKER, type Page, type Placeholder } from "./placeholders.ts";
import type { SitePost } from "./post-pages.ts";
import { SiteBuild } from "./site-build.ts";
import { writeSiteFiles } from "./write-output.ts";

export interface Baked {
  build: SiteBuild;
  /** Present only if the pages had no placeholders, so that the posts had to be detected. */
  found?: Found;
}

/**
 * Bakes a site: writes comments into the pages that any generator has built in `output`. They go into the
 * placeholders (elements with `data-postbag`). If there are none and the option `posts` is set, the posts are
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
  const isDetecting = options.posts !== undefined && !site.pages.some(threadPlaceholderOf);
  build.areKeysAddresses = isDetecting;
  const found = isDetecting ? findPosts(site, build) : undefined;

  const postByPage = new Map<Page, SitePost>();
  function addPost(page: Page, post: SitePost): void {
    // Every post and thread is read before any page is written, so an error leaves all pages unchanged.
    build.thread(post.path);
    postByPage.set(page, build.addPost(post));
  }
  // The posts are either those that were detected, or the pages that have a placeholder for a thread.
  for (const { page, position, ...post } of found?.posts ?? []) {
    page.addPlaceholder(position); // Its kind is "added".
    const url = build.base + page.url;
    addPost(page, { ...post, url, title: post.title || url, ...page.head });
  }
  for (const page of site.pages) {
    const placeholder = threadPlaceholderOf(page);
    if (!placeholder) continue;
    const key = postKeyOf(page, placeholder, build, source);
    addPost(page, postOf(page, placeholder, key, build.base));
  }
  noteMovedThreads(build, site.redirects(build.base));
  build.warnings.push(...patternWarnings(site, build), ...(found ? strayThreads(build) : []));
  for (const { path } of postByPage.values()) await build.colour(path);

  function contentOf(page: Page, placeholder: Placeholder): Html | undefined {
    const post = postByPage.get(page);
    if (placeholder.kind === "thread") return post && build.section(post);
    if (placeholder.kind === "added") return post && renderAdded(build.section(post));
    if (placeholder.kind === "recent") return build.recentList(placeholder, page.head.locale);
    const commentCount = build.count(postKeyOf(page, placeholder, build, source));
    return html`${build.look(page.head.locale).count(commentCount)}`;
  }
  for (const page of site.pages) {
    const bytes = page.filled((placeholder) => contentOf(page, placeholder));
    if (bytes) writeFileSync(join(output, page.name), bytes);
  }
  writeSiteFiles(build, output);
  return { build, found };
}

/** Returns the key that names a post's thread file. `value` is its URL or source file, or "" for this page. */
function postKeyOf(page: Page, { value }: Placeholder, build: SiteBuild, source: string): string {
  if (build.areKeysAddresses) return keyOfUrl(value || page.url, build.base);
  return build.pathOf(withoutExtension(value.replaceAll("\\", "/") || join(source, page.name)));
}

/** Warns of each URL pattern in the options `posts` and `closed` that matches no page. */
function patternWarnings({ pages }: BuiltPages, { options, base }: SiteBuild): string[] {
  const given = [options.posts ?? [], options.closed ?? []].flat().filter((one) => one !== "auto");
  const keys = given.length > 0 ? pages.map(({ url }) => keyOfUrl(url)) : [];
  const unused = new Patterns(given, base).unusedOn(keys);
  return unused.map((pattern) => `No page has an address like ${pattern}. Does it lack a *?`);
}

function threadPlaceholderOf({ name, placeholders }: Page): Placeholder | undefined {
  const [placeholder, second] = placeholders.filter(({ kind }) => kind === "thread");
  if (second) throw new Problem(`${name} has two ${MARKER} elements. A page takes one.`);
  return placeholder;
}

function postOf(page: Page, { attributes }: Placeholder, path: string, base: string): SitePost {
  const data = (name: string): string => attributes.get(`data-${name}`)?.trim() ?? "";
  const url = data("url") ? withSubPath(base, data("url")) : base + page.url;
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
