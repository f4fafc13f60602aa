import { readFileSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import { decodeText } from "../base/encodings.ts";
import { readIfThere } from "../base/files.ts";
import { html, type Html } from "../base/html.ts";
import { isRecord, textOf } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { parseOptions, type PostbagOptions } from "../render/options.ts";
import { MARKER, Page } from "./placeholders.ts";
import { SiteBuild, type SitePost } from "./site-build.ts";
import { writeSiteFiles } from "./write-output.ts";

export type { PostbagOptions };

// Eleventy ships no types. These are the parts of it that the plugin uses.
interface PageData {
  inputPath: string;
  outputPath: string | false;
  url: string | false;
  date: Date;
}

interface Scope {
  page: PageData;
  /** The page's data: as it is in Nunjucks, behind `getSync` in Liquid. */
  ctx?: Record<string, unknown> & { getSync?: (path: string[]) => unknown };
}

interface BuildEvent {
  directories: { output: string };
  outputMode: string;
  incremental: boolean;
}

interface EleventyConfig {
  dataExtensions: Map<string, unknown>;
  addDataExtension(
    name: string,
    options: { parser: (text: string, file: string) => unknown },
  ): void;
  addShortcode(name: string, shortcode: (this: Scope, ...args: never[]) => string): void;
  addFilter(name: string, filter: (value: unknown) => unknown): void;
  on(event: string, listener: (event: BuildEvent) => void | Promise<void>): void;
}

export default function postbag(config: EleventyConfig, options?: PostbagOptions): void {
  const build = new SiteBuild(parseOptions(options));

  config.addShortcode("comments", function (this: Scope, path?: string) {
    if (this.page.url === false) return "";
    const post = postOf(this, build.pathOf(path || stemOf(this.page.inputPath)));
    build.add(post);
    return withoutBlankLines(build.section(post));
  });

  // Only a placeholder for now: which posts have comments is known when all have been rendered.
  const listingPages = new Set<string>();
  config.addShortcode("recentComments", function (this: Scope, limit?: number, tag?: string) {
    if (this.page.outputPath) listingPages.add(this.page.outputPath);
    return html`<div ${MARKER}-recent="${limit}" data-tag="${tag}"></div>`.text;
  });

  config.addFilter("commentCount", (post) => {
    if (typeof post === "string") return build.count(build.pathOf(post));
    if (isRecord(post) && typeof post.inputPath === "string") {
      return build.count(build.pathOf(stemOf(post.inputPath)));
    }
    throw new Problem("commentCount needs a post from a collection, a page, or a post's path.");
  });

  // Eleventy reads thread files too, as data, and would stop at a byte-order mark or UTF-16.
  if (!config.dataExtensions.has("json")) {
    config.addDataExtension("json", {
      parser(text, file) {
        const document = parseData(text, file);
        build.offer(file, document);
        return document;
      },
    });
  }

  config.on("eleventy.before", ({ incremental }) => build.begin({ keepPosts: incremental }));
  config.on("eleventy.after", ({ directories, outputMode }) => {
    if (outputMode !== "fs") return;
    for (const file of listingPages) fillRecentLists(build, file);
    writeSiteFiles(build, directories.output);
  });
}

/** Eleventy has read the file as UTF-8. Only if it was something else is it read again. */
function parseData(text: string, file: string): unknown {
  const isUtf8 = !text.includes("\ufffd") && !text.includes("\0");
  return JSON.parse((isUtf8 ? text : decodeText(readFileSync(file))).trim() || "{}");
}

function fillRecentLists(build: SiteBuild, file: string): void {
  const page = new Page(file, readIfThere(file) ?? Buffer.alloc(0));
  const bytes = page.filled((placeholder) =>
    placeholder.kind === "recent" ? build.recentList(placeholder, page.locale) : undefined,
  );
  if (bytes) writeFileSync(file, bytes);
}

function postOf({ page, ctx }: Scope, path: string): SitePost {
  const data = (...keys: string[]): unknown =>
    typeof ctx?.getSync === "function"
      ? ctx.getSync(keys)
      : keys.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), ctx);
  // Otherwise Eleventy gives the file's creation time, which in a fresh clone is that of the build.
  const isDated = data("date")
    ? !/^(last modified|created)$/i.test(textOf(data("date")))
    : /\d{4}-\d\d-\d\d/.test(page.inputPath);
  const locale = data("lang") ?? data("site", "lang") ?? data("metadata", "language");
  return {
    path,
    title: textOf(data("title")) || String(page.url),
    url: String(page.url),
    date: isDated ? page.date.toISOString() : undefined,
    closed: data("commentsClosed") === true || undefined,
    locale: textOf(locale) || undefined,
    tags: [data("tags")].flat().map(textOf),
  };
}

function stemOf(file: string): string {
  return file.slice(0, file.length - extname(file).length);
}

/** In a Markdown page, a blank line would end the HTML and make Markdown of what follows. */
function withoutBlankLines({ text }: Html): string {
  return text.replace(/\r\n?|\n(?=[ \t]*[\r\n])/g, "&#10;");
}
