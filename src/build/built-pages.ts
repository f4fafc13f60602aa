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
      .map((name) => new Page(name, readFileSync(join(output, name))));
  }

  read(name: string): string {
    return textOfFiles(this.output, [name]);
  }

  /**
   * Works out the sub-path that the site was built for, such as `/blog`. Returns "" if the output contains
   * the sub-path as a folder, since the output is then served from the root.
   */
  generatorBase({ url }: Options, configuredAddress: string): string {
    // A placeholder is an element that the site's template leaves for Postbag to fill.
    const pagesToFill = this.pages.filter(({ placeholders }) => placeholders.length > 0);
    const ordinaryPages = this.pages.filter(({ name }) => !/^(404\.|postbag\/)/.test(name));
    const pages = pagesToFill.length > 0 ? pagesToFill : ordinaryPages;
    const placeholders = pagesToFill.flatMap((page) => page.placeholders);
    const placeholderWithBase = placeholders.find(({ attributes }) => attributes.has("data-base"));
    const declaredBase = placeholderWithBase?.attributes.get("data-base");
    // The generator's configured address counts only if there is neither a `data-base` nor the option `url`.
    const address = declaredBase ?? (url ? "" : unlessLinksDisagree(configuredAddress, pages));
    const base = subPathOf(address);
    const isAllInBaseFolder = pages.every(({ name }) => `/${name}`.startsWith(`${base}/`));
    return isAllInBaseFolder && !this.files.includes("index.html") ? "" : base;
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

/** Returns the configured URL, or "" if the pages' stylesheet links show that the build was given another. */
function unlessLinksDisagree(address: string, pages: Page[]): string {
  const rootRelativeLinksIn = ({ stylesheets }: Page): string[] =>
    stylesheets.filter((link) => /^\/[^/]/.test(link));
  const sample = pages.slice(0, 20).find((page) => rootRelativeLinksIn(page).length > 0);
  if (!sample) return address;
  const subPath = `${subPathOf(address)}/`;
  return rootRelativeLinksIn(sample).some((link) => link.startsWith(subPath)) ? address : "";
}
