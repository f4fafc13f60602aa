import { extname } from "node:path";
import { isRecord, textOf } from "../../netlify/lib/comments/json.ts";
import { Problem } from "../../netlify/lib/comments/problem.ts";
import { decodeText } from "../../netlify/lib/comments/text.ts";
import { parseOptions, type PostbagOptions } from "./options.ts";
import { SiteBuild, type SitePost } from "./site-build.ts";

export type { PostbagOptions };

// Eleventy ships no types. These are the parts of it that the plugin uses.
interface Page {
  inputPath: string;
  url: string | false;
  date: Date;
}

interface Scope {
  page: Page;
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
    options: { encoding: null; parser: (bytes: Buffer) => unknown },
  ): void;
  addShortcode(name: string, shortcode: (this: Scope, ...args: never[]) => string): void;
  addFilter(name: string, filter: (value: unknown) => unknown): void;
  on(event: string, listener: (event: BuildEvent) => void | Promise<void>): void;
}

export default function postbag(config: EleventyConfig, options?: PostbagOptions): void {
  const build = new SiteBuild(parseOptions(options));

  config.addShortcode("comments", function (this: Scope, path?: string) {
    if (this.page.url === false) return "";
    const post = postOf(this, build.pathOf(path || withoutExtension(this.page.inputPath)));
    // In a Markdown page, a blank line would end the HTML and make Markdown of what follows.
    return build.section(post).text.replace(/\n(?=[ \t]*\n)/g, "&#10;");
  });

  config.addFilter("commentCount", (post) => {
    if (typeof post === "string") return build.count(build.pathOf(post));
    if (isRecord(post) && typeof post.inputPath === "string") {
      return build.count(build.pathOf(withoutExtension(post.inputPath)));
    }
    throw new Problem("commentCount needs a post from a collection, a page, or a post's path.");
  });

  // Eleventy reads thread files too, as data, and would stop at a byte-order mark or UTF-16.
  if (!config.dataExtensions.has("json")) {
    config.addDataExtension("json", {
      encoding: null,
      parser: (bytes): unknown => JSON.parse(decodeText(bytes).trim() || "{}"),
    });
  }

  config.on("eleventy.before", ({ incremental }) => build.reset({ keepPosts: incremental }));
  config.on("eleventy.after", ({ directories, outputMode }) => {
    if (outputMode === "fs") build.finish(directories.output);
  });
}

function postOf({ page, ctx }: Scope, path: string): SitePost {
  const data = (...keys: string[]): unknown =>
    typeof ctx?.getSync === "function"
      ? ctx.getSync(keys)
      : keys.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), ctx);
  // Otherwise Eleventy gives the file's creation time, which on Netlify is that of the build.
  const isDated = Boolean(data("date")) || /\d{4}-\d\d-\d\d/.test(page.inputPath);
  const locale = data("lang") ?? data("site", "lang") ?? data("metadata", "language");
  return {
    path,
    title: textOf(data("title")) || String(page.url),
    url: String(page.url),
    date: isDated ? page.date.toISOString() : undefined,
    locale: textOf(locale) || undefined,
  };
}

function withoutExtension(file: string): string {
  return file.slice(0, file.length - extname(file).length);
}
