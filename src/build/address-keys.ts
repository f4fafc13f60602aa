import { escapeRegExp } from "../base/text.ts";

/**
 * `/2026/kites/`, `/2026/kites.html` and `/2026/kites/index.html` all have the key `2026/kites`. The
 * address may be whole, and may have the sub-path or not.
 */
export function keyOfAddress(address: string, base = ""): string {
  const path = URL.parse(address, "https://site.invalid")?.pathname ?? "";
  const own = decoded(path.startsWith(`${base}/`) ? path.slice(base.length) : path);
  const withoutEnding = own.replace(/\/index\.html?$|\.html?$|\/$/i, "");
  return withoutEnding.slice(1).normalize() || "index";
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Patterns of addresses, in which `*` stands for anything. One that begins with `!` leaves out. */
export class Patterns {
  readonly #rules: { pattern: string; takes: boolean; test: RegExp }[];

  constructor(patterns: string[] = [], base = "") {
    this.#rules = patterns.map((pattern) => {
      const parts = keyOfAddress(pattern.replace(/^!/, ""), base).split("*").map(escapeRegExp);
      return {
        pattern,
        takes: !pattern.startsWith("!"),
        test: new RegExp(`^${parts.join("(.*)")}$`),
      };
    });
  }

  /** The patterns that fit none of these keys, and so are likely to be slips. */
  unusedOn(keys: string[]): string[] {
    const unused = this.#rules.filter(({ test }) => !keys.some((key) => test.test(key)));
    return unused.map(({ pattern }) => pattern);
  }

  /** What the last pattern that fits says, and the part of the key that its stars stood for. */
  verdictOn(key: string): { takes: boolean; starred: string } | undefined {
    const rule = this.#rules.findLast(({ test }) => test.test(key));
    return rule && { takes: rule.takes, starred: rule.test.exec(key)?.slice(1).join("/") ?? "" };
  }
}
