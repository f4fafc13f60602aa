import { readFileSync } from "node:fs";
import { join } from "node:path";
import { subPathOf } from "../base/addresses.ts";
import { filesUnder, textOfFiles } from "../base/files.ts";
import type { Options } from "../render/options.ts";
import { keyOfUrl } from "./address-keys.ts";
import { Page } from "./placeholders.ts";

/** The files and HTML pages in a site generator's output folder, read so that comments can be added. */
export class BuiltPages {
  readonly files: string[];
  readonly pages: Page[];

  constructor(readonly output: string) {
    this.files = filesUnder(output);
    this.pages = this.files
      .filter((name) => /\.html?$/i.test(name))
      .map((name) => new Page(name, () => readFileSync(join(output, name))));
  }

  read(name: string): string {
    return textOfFiles(this.output, [name]);
  }

  /** Works out the sub-path that the site is served under, such as `/blog`, or "" for the root. */
  inferSubPath(options: Options, generatorUrl: string): string {
    // Judge by the pages that have a placeholder for Postbag to fill, or else by all but the 404 and Postbag's own.
    const marked = this.pages.filter(({ placeholders }) => placeholders.length > 0);
    const ordinary = this.pages.filter(({ name }) => !/^(404\.|postbag\/)/.test(name));
    const sample = marked.length > 0 ? marked : ordinary;
    // In order: a placeholder's attribute `data-base`; "" if the option `url` is set, since the caller then takes the
    // sub-path from `url`; the URL in the generator's configuration, if the pages' stylesheet links agree with it.
    const placeholders = marked.flatMap((page) => page.placeholders);
    const declared = placeholders.find(({ attributes }) => attributes.has("data-base"));
    const guessed = !options.url && fitsStylesheets(generatorUrl, sample) ? generatorUrl : "";
    const subPath = subPathOf(declared?.attributes.get("data-base") ?? guessed);
    // If all pages are in <output>/blog/, their paths have the sub-path already, and the output is served from the
    // root.
    const isInFolder = sample.every(({ name }) => `/${name}`.startsWith(`${subPath}/`));
    return isInFolder && !this.files.includes("index.html") ? "" : subPath;
  }

  /** Maps each old URL's key to the new URL's key, from pages that only redirect and from `_redirects`. */
  redirects(base: string): Map<string, string> {
    const inPages = this.pages.flatMap(({ url, redirect }) => {
      const target = redirect && URL.parse(redirect, `https://site.invalid${base}${url}`);
      return target ? { from: base + url, to: target.pathname } : [];
    });
    const rules = this.files.includes("_redirects") ? this.read("_redirects") : "";
    const ruleMatches = [...rules.matchAll(/^(\/\S+)[ \t]+(\S+)/gm)];
    const inRules = ruleMatches.map(([, from = "", to = ""]) => ({ from, to }));
    const keyOf = (url: string): string => keyOfUrl(url, base);
    return new Map([...inPages, ...inRules].map(({ from, to }) => [keyOf(from), keyOf(to)]));
  }
}

/** False if the pages' links to stylesheets show that the site was built for another sub-path than this URL's. */
function fitsStylesheets(url: string, pages: Page[]): boolean {
  const rootRelativeLinksIn = ({ stylesheets }: Page): string[] =>
    stylesheets.filter((link) => /^\/[^/]/.test(link));
  const linksByPage = pages.slice(0, 20).map(rootRelativeLinksIn);
  const links = linksByPage.find((some) => some.length > 0);
  return links?.some((link) => link.startsWith(`${subPathOf(url)}/`)) ?? true;
}
