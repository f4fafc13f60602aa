import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { subPathOf, under } from "../base/addresses.ts";
import { filesUnder } from "../base/files.ts";
import { html, type Html } from "../base/html.ts";
import { Problem } from "../base/problem.ts";
import { isoDate, parseDate } from "../base/time.ts";
import { withoutExtension } from "../comments/posts.ts";
import type { Options } from "../render/options.ts";
import { MARKER, Page, type Placeholder } from "./placeholders.ts";
import type { SitePost } from "./post-pages.ts";
import { configuredAddress } from "./site-address.ts";
import { SiteBuild } from "./site-build.ts";
import { writeSiteFiles } from "./write-output.ts";

/**
 * Fills the placeholders in any generator's output. `source` is where a page's source is taken to
 * be when its placeholder names none.
 */
export function bake(output: string, source: string, options: Options): SiteBuild {
  const pages = filesUnder(output)
    .filter((name) => /\.html?$/i.test(name))
    .map((name) => new Page(name, readFileSync(join(output, name))))
    .filter(({ placeholders }) => placeholders.length > 0);
  const build = new SiteBuild(options, generatorBase(output, pages, options));
  build.begin({ keepPosts: false });
  const pathIn = (page: Page, { value }: Placeholder): string =>
    build.pathOf(withoutExtension(value.replaceAll("\\", "/") || join(source, page.name)));

  // Every post and thread is read before any page is written, so a fault leaves them all alone.
  const posts = new Map<Page, SitePost>();
  for (const page of pages) {
    const [placeholder, second] = page.placeholders.filter(({ kind }) => kind === "thread");
    if (second) throw new Problem(`${page.name} has two ${MARKER} elements. A page takes one.`);
    if (!placeholder) continue;
    const post = postOf(page, placeholder, pathIn(page, placeholder), build.base);
    build.thread(post.path);
    build.pages.add(post);
    posts.set(page, post);
  }

  function contentOf(page: Page, placeholder: Placeholder): Html | undefined {
    const post = posts.get(page);
    if (placeholder.kind === "thread") return post && build.section(post);
    if (placeholder.kind === "recent") return build.recentList(placeholder, page.head.locale);
    return html`${build.look(page.head.locale).count(build.count(pathIn(page, placeholder)))}`;
  }
  for (const page of pages) {
    const bytes = page.filled((placeholder) => contentOf(page, placeholder));
    if (bytes) writeFileSync(join(output, page.name), bytes);
  }
  writeSiteFiles(build, output);
  return build;
}

/** None if the output holds the sub-path as a folder, since it is then served from the root. */
function generatorBase(output: string, pages: Page[], { url }: Options): string {
  const said = pages
    .flatMap(({ placeholders }) => placeholders)
    .find(({ attributes }) => attributes.has("data-base"));
  const base = subPathOf(
    said?.attributes.get("data-base") ??
      (url ? "" : unlessOverruled(configuredAddress("."), pages)),
  );
  const isInside =
    pages.every(({ name }) => `/${name}`.startsWith(`${base}/`)) &&
    !existsSync(join(output, "index.html"));
  return isInside ? "" : base;
}

/** A build can be given another address than the configuration has, and then its links show that. */
function unlessOverruled(address: string, pages: Page[]): string {
  const links = pages[0]?.stylesheets.filter((link) => /^\/[^/]/.test(link)) ?? [];
  return links.length > 0 && !links.some((link) => link.startsWith(`${subPathOf(address)}/`))
    ? ""
    : address;
}

function postOf(page: Page, { attributes }: Placeholder, path: string, base: string): SitePost {
  const data = (name: string): string => attributes.get(`data-${name}`)?.trim() ?? "";
  const address = `/${page.name}`.replace(/\/index\.html?$/, "/");
  const url = data("url")
    ? under(base, data("url"))
    : base + address.split("/").map(encodeURIComponent).join("/");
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
  throw new Problem(
    `${page.name}: data-date “${text}” is not a date such as 2026-01-31T10:00:00Z.`,
  );
}
