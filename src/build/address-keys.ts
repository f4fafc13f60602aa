import { escapeRegExp } from "../base/text.ts";

/**
 * Normalises a page's URL to a key: `/2026/kites/`, `/2026/kites.html` and `/2026/kites/index.html` all
 * become `2026/kites`. The URL may be absolute, and may include the site's sub-path, `base`, or not.
 */
export function keyOfUrl(address: string, base = ""): string {
  const path = URL.parse(address, "https://site.invalid")?.pathname ?? "";
  const withinSite = decoded(path.startsWith(`${base}/`) ? path.slice(base.length) : path);
  const withoutSuffix = withinSite.replace(/\/index\.html?$|\.html?$|\/$/i, "");
  return withoutSuffix.slice(1).normalize() || "index";
}

/** Leaves `.html` off a page's URL path if the site's own `link` to the page does. Some hosts serve only that. */
export function asLinked(url: string, link: string | undefined): string {
  const bare = url.replace(/\.html?$/i, "");
  const linked = (bare !== url && link && URL.parse(link, "https://site.invalid")?.pathname) || "";
  return [bare, `${bare}/`].find((form) => decoded(linked).endsWith(decoded(form))) ?? url;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The URL patterns of the options `posts` and `closed`. `*` matches anything, and a leading `!` excludes. */
export class Patterns {
  readonly #rules: { pattern: string; isIncluded: boolean; regExp: RegExp }[];

  constructor(patterns: string[] = [], base = "") {
    this.#rules = patterns.map((pattern) => {
      const parts = keyOfUrl(pattern.replace(/^!/, ""), base).split("*").map(escapeRegExp);
      const isIncluded = !pattern.startsWith("!");
      return { pattern, isIncluded, regExp: new RegExp(`^${parts.join("(.*)")}$`) };
    });
  }

  /** Returns the patterns that match none of these keys, and so are probably mistakes. */
  unusedOn(keys: string[]): string[] {
    const unused = this.#rules.filter(({ regExp }) => !keys.some((key) => regExp.test(key)));
    return unused.map(({ pattern }) => pattern);
  }

  /** Finds the last pattern that matches. Returns whether it includes the key, and what its `*`s matched. */
  match(key: string): { isIncluded: boolean; starred: string } | undefined {
    const rule = this.#rules.findLast(({ regExp }) => regExp.test(key));
    const starred = rule?.regExp.exec(key)?.slice(1).join("/") ?? "";
    return rule && { isIncluded: rule.isIncluded, starred };
  }
}
