import { readFileSync } from "node:fs";
import { join } from "node:path";
import { subPathOf } from "../base/addresses.ts";
import { filesUnder, textOfFiles } from "../base/files.ts";
import type { Options } from "../render/options.ts";
import { keyOfAddress } from "./address-keys.ts";
import { Page } from "./placeholders.ts";

/** A generator's output, as `bake` finds it. */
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

  /** The sub-path. None if the output holds it as a folder, since it is then served from the root. */
  generatorBase({ url }: Options, configuredAddress: string): string {
    const marked = this.pages.filter(({ placeholders }) => placeholders.length > 0);
    const pages =
      marked.length > 0
        ? marked
        : this.pages.filter(({ name }) => !/^(404\.|postbag\/)/.test(name));
    const withBase = marked
      .flatMap(({ placeholders }) => placeholders)
      .find(({ attributes }) => attributes.has("data-base"));
    const base = subPathOf(
      withBase?.attributes.get("data-base") ??
        (url ? "" : unlessOverruled(configuredAddress, pages)),
    );
    const isAFolder =
      pages.every(({ name }) => `/${name}`.startsWith(`${base}/`)) &&
      !this.files.includes("index.html");
    return isAFolder ? "" : base;
  }

  /** From the key of an old address to that of the new: in pages that only redirect, and in `_redirects`. */
  redirects(base: string): Map<string, string> {
    const inPages = this.pages.flatMap(({ url, redirect }) => {
      const target = redirect && URL.parse(redirect, `https://site.invalid${base}${url}`);
      return target ? { from: base + url, to: target.pathname } : [];
    });
    const rules = this.files.includes("_redirects") ? this.read("_redirects") : "";
    const inRules = Array.from(
      rules.matchAll(/^(\/\S+)[ \t]+(\S+)/gm),
      ([, from = "", to = ""]) => ({ from, to }),
    );
    return new Map(
      [...inPages, ...inRules].map(({ from, to }) => [
        keyOfAddress(from, base),
        keyOfAddress(to, base),
      ]),
    );
  }
}

/** A build can be given another address than the configuration has, and then its links show that. */
function unlessOverruled(address: string, pages: Page[]): string {
  const linksIn = (page?: Page): string[] =>
    page?.stylesheets.filter((link) => /^\/[^/]/.test(link)) ?? [];
  const links = linksIn(pages.slice(0, 20).find((page) => linksIn(page).length > 0));
  return links.length > 0 && !links.some((link) => link.startsWith(`${subPathOf(address)}/`))
    ? ""
    : address;
}
