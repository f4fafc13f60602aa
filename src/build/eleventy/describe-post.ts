import { extname } from "node:path";
import { isRecord, textOf } from "../../base/json.ts";
import { localeOf } from "../../render/locales.ts";
import type { Scope } from "./api.ts";
import type { Head } from "../page-head.ts";
import type { SitePost } from "../post-pages.ts";

/** Returns a post's details: from Eleventy's data alone, or refined by the rendered page's `head`. */
export type PostReader = (head?: Head) => SitePost;

/** Reads a post's details from the Eleventy data of the page that is being rendered. `path` is its key. */
export function describePost({ page, ctx }: Scope, path: string, base: string): PostReader {
  const data = (...keys: string[]): unknown =>
    typeof ctx?.getSync === "function"
      ? ctx.getSync(keys)
      : keys.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), ctx);
  // For an undated post, `page.date` is the file's creation time, which in a fresh clone is the build's time.
  const isDated = data("date")
    ? !/^(last modified|created)$/i.test(textOf(data("date")))
    : /\d{4}-\d\d-\d\d/.test(page.inputPath);
  const post = {
    path,
    title: textOf(data("title")) || String(page.url),
    url: base + String(page.url),
    date: isDated ? page.date.toISOString() : undefined,
    closed: data("commentsClosed") === true || undefined,
    tags: [data("tags")].flat().map(textOf),
    pageNumber: Number(data("pagination", "pageNumber")) || 0,
  };
  const ofPost = localeOf(data("lang"));
  const ofSite = localeOf(page.lang ?? data("site", "lang") ?? data("metadata", "language"));
  return (head = {}) => {
    // The layout's `lang="en"` is ignored, since many layouts say that whatever the site's language.
    const ofLayout = head.locale === "en" ? undefined : head.locale;
    return { ...post, ...head, locale: ofPost ?? ofLayout ?? ofSite };
  };
}

export function stemOf(file: string): string {
  return file.slice(0, file.length - extname(file).length);
}
