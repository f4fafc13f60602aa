import { relativePath } from "../../base/files.ts";
import { say } from "../../base/terminal.ts";
import { keyOfUrl } from "../address-keys.ts";
import { reportOf } from "../bake-report.ts";
import { fillPages, postsToDetect } from "../bake.ts";
import { BuiltPages } from "../built-pages.ts";
import type { Page } from "../placeholders.ts";
import type { SiteBuild } from "../site-build.ts";
import { printAndReport } from "../write-output.ts";
import type { EleventyConfig, PageData } from "./api.ts";
import { stemOf } from "./describe-post.ts";

/** Gives comments to the posts of an Eleventy site whose layouts lack the shortcode, as `postbag bake` would. */
export class UnmarkedPosts {
  /** The pages that Eleventy has rendered, by output path. A rebuild in watch mode may render only some. */
  readonly #rendered = new Map<string, { inputPath: string; isMarked: boolean }>();
  /** What a built page does not show of its source's data, by input path. */
  readonly #sources = new Map<string, { isPaginated: boolean; isClosed: boolean }>();

  constructor(
    config: EleventyConfig,
    private readonly build: SiteBuild,
  ) {
    config.addPreprocessor("postbag", "*", ({ page, pagination, commentsClosed }) => {
      this.#sources.set(page.inputPath, {
        isPaginated: Boolean(pagination),
        isClosed: commentsClosed === true,
      });
    });
  }

  notePage({ inputPath, outputPath }: PageData, { isMarked }: { isMarked: boolean }): void {
    if (outputPath) this.#rendered.set(outputPath, { inputPath, isMarked });
  }

  /** Returns whether it has filled the pages in `output`, with their lists of recent comments. */
  async fill(output: string): Promise<boolean> {
    const { build } = this;
    const pages = new Map(
      [...this.#rendered].map(([file, page]) => [relativePath(output, file), page]),
    );
    if (pages.size === 0) return false;
    const site = new BuiltPages(output);
    const sourceOf = ({ name }: Page): string => pages.get(name)?.inputPath ?? "";
    const found = postsToDetect(site, build, {
      keyOf: (page) => this.#keyOf(page, sourceOf(page)),
      isMarked: ({ name }) => pages.get(name)?.isMarked === true,
    });
    if (!found) return false;
    for (const post of found.posts)
      post.closed = this.#sources.get(sourceOf(post.page))?.isClosed || undefined;
    await fillPages(site, build, { found, source: output });
    printAndReport(reportOf({ build, found }, output), say);
    return true;
  }

  /** The key is the shortcode's. The pages of one paginated source need a key each, and have their address. */
  #keyOf({ url }: Page, inputPath: string): string | undefined {
    if (!inputPath) return undefined;
    return this.build.pathOf(
      this.#sources.get(inputPath)?.isPaginated ? keyOfUrl(url) : stemOf(inputPath),
    );
  }
}
