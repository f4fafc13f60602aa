import { readFileSync, writeFileSync } from "node:fs";
import { decodeText } from "../base/encodings.ts";
import { readIfThere } from "../base/files.ts";
import { html, type Html } from "../base/html.ts";
import { isRecord } from "../base/json.ts";
import { requireNode } from "../base/node-version.ts";
import { Problem } from "../base/problem.ts";
import type { PostbagOptions } from "../render/options.ts";
import { NEEDS_ELEVENTY_3, type EleventyConfig, type Scope } from "./eleventy/api.ts";
import { describePost, stemOf, type PostReader } from "./eleventy/describe-post.ts";
import { UnmarkedPosts } from "./eleventy/unmarked-posts.ts";
import { readOptions } from "./options-file.ts";
import { headOf } from "./page-head.ts";
import { MARKER, Page } from "./placeholders.ts";
import { SiteBuild } from "./site-build.ts";
import { writeSiteFiles } from "./write-output.ts";

export type { PostbagOptions };

const COMMENT_SECTION = /<section\b[^>]*\bclass=["']?postbag\b[^]*?<\/section>/;

/** The Eleventy plugin: the shortcodes `comments` and `recentComments`, and the filter `commentCount`. */
export default function postbag(config: EleventyConfig, options?: PostbagOptions): void {
  requireNode();
  if (!config.directories) throw new Problem(NEEDS_ELEVENTY_3);
  const build = new SiteBuild(readOptions(".", options), config.pathPrefix);
  const unmarkedPosts =
    build.options.posts === undefined ? undefined : new UnmarkedPosts(config, build);
  // By output path, a function that describes each post whose section the transform below has yet to check.
  const postsToCheck = new Map<string | false, PostReader>();

  config.addShortcode("comments", function (this: Scope, path?: string) {
    const { url, inputPath, outputPath } = this.page;
    if (url === false) return "";
    const readPost = describePost(this, build.pathOf(path || stemOf(inputPath)), build.base);
    const post = build.addPost(readPost());
    postsToCheck.set(outputPath, readPost);
    return withoutBlankLines(build.section(post));
  });

  // Renders the comment section a second time where the shortcode could not get it right. A shortcode cannot see
  // the page's layout. Nor can it await the code highlighter: in Nunjucks, that would fail in loops and macros.
  config.addTransform("postbag", async function (this: Scope, content) {
    const readPost = postsToCheck.get(this.page.outputPath);
    postsToCheck.delete(this.page.outputPath);
    unmarkedPosts?.notePage(this.page, { isMarked: readPost !== undefined });
    if (!readPost || typeof content !== "string") return content;
    build.otherSystems.lookIn(() => content);
    const post = readPost(headOf(content));
    const layoutMatters = post.locale !== readPost().locale || post.hasBaseTag || post.hasOwnAnchor;
    // Eleventy's HTML base plugin adds the site's sub-path (`base`) even to URLs that have it already.
    const isSubPathDoubled = build.base && content.includes(`${build.base}${build.base}/`);
    const hasColouredCode = await build.colour(post.path);
    if (!layoutMatters && !isSubPathDoubled && !hasColouredCode) return content;
    const section = build.section(build.addPost(post));
    return content.replace(COMMENT_SECTION, () => withoutBlankLines(section));
  });

  // Writes a placeholder, filled in after the build: only then is it known which posts have comments.
  const listingPages = new Set<string>();
  config.addShortcode("recentComments", function (this: Scope, limit?: number, tag?: string) {
    if (this.page.outputPath) listingPages.add(this.page.outputPath);
    return html`<div ${MARKER}-recent="${limit}" data-tag="${tag}"></div>`.text;
  });

  config.addFilter("commentCount", (post) => {
    if (typeof post === "string") return build.count(build.pathOf(post));
    const inputPath = isRecord(post) && post.inputPath;
    if (typeof inputPath === "string") return build.count(build.pathOf(stemOf(inputPath)));
    throw new Problem("commentCount needs a post from a collection, a page, or a post's path.");
  });

  // Eleventy also reads the JSON files of comments, as data, and would stop at a byte-order mark or UTF-16.
  if (!config.dataExtensions.has("json")) config.addDataExtension("json", { parser: parseData });

  config.on("eleventy.before", ({ incremental }) => build.begin({ keepPosts: incremental }));
  config.on("eleventy.after", async ({ directories, outputMode }) => {
    if (outputMode !== "fs") return;
    const areFilled = await unmarkedPosts?.fill(directories.output);
    if (!areFilled) for (const file of listingPages) fillRecentLists(build, file);
    writeSiteFiles(build, directories.output);
  });
}

/** Parses a JSON data file. Eleventy decoded `text` as UTF-8, so a file in another encoding is read again. */
function parseData(text: string, file: string): unknown {
  const isUtf8 = !text.includes("\ufffd") && !text.includes("\0");
  return JSON.parse((isUtf8 ? text : decodeText(readFileSync(file))).trim() || "{}");
}

function fillRecentLists(build: SiteBuild, file: string): void {
  const page = new Page(file, () => readIfThere(file) ?? Buffer.alloc(0));
  const bytes = page.filled((placeholder) =>
    placeholder.kind === "recent" ? build.recentList(placeholder, page.head.locale) : undefined,
  );
  if (bytes) writeFileSync(file, bytes);
}

/** Escapes blank lines. In a Markdown page, a blank line would end the HTML, and Markdown would resume. */
function withoutBlankLines({ text }: Html): string {
  return text.replace(/\r\n?|\n(?=[ \t]*[\r\n])/g, "&#10;");
}
