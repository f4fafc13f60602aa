import { isRecord, textOf } from "../base/json.ts";
import { localeOf } from "../render/locales.ts";
import type { Scope } from "./eleventy-api.ts";
import type { Head } from "./page-head.ts";
import type { SitePost } from "./post-pages.ts";

/** A post as its data describes it, and as it is once the page around it is known. */
export type PostIn = (head?: Head) => SitePost;

export function describePost({ page, ctx }: Scope, path: string, base: string): PostIn {
  const data = (...keys: string[]): unknown =>
    typeof ctx?.getSync === "function"
      ? ctx.getSync(keys)
      : keys.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), ctx);
  // Otherwise Eleventy gives the file's creation time, which in a fresh clone is that of the build.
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
  const own = localeOf(data("lang"));
  const general = localeOf(page.lang ?? data("site", "lang") ?? data("metadata", "language"));
  return (head = {}) => {
    // Many a layout says "en" whatever the site's language.
    const marked = head.locale === "en" ? undefined : head.locale;
    return { ...post, ...head, locale: own ?? marked ?? general };
  };
}
