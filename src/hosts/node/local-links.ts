import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, readIfThere } from "../../base/files.ts";
import { escapeRegExp } from "../../base/text.ts";
import { baseOfBuild } from "./builder.ts";

/** Rewrites a `copy` of the built site, so that links to the site's public URL lead to `origin` instead. */
export function keepLinksLocal(copy: string, configuredAddress: string, origin: string): void {
  // The public host is taken both from the configuration and from the home page's canonical link.
  const home = readIfThere(join(copy, "index.html"))?.toString() ?? "";
  const canonicalTag = /<link\s[^>]*\brel=["']?canonical[^>]*>/i.exec(home)?.[0] ?? "";
  const canonicalUrl = /https?:[^\s"'>]+/.exec(canonicalTag)?.[0] ?? "";
  const hosts = [configuredAddress, canonicalUrl].flatMap((url) => URL.parse(url)?.host ?? []);
  if (hosts.length === 0) return;

  const subPath = baseOfBuild(copy);
  const siteRoots = hosts.map((host) => escapeRegExp(host + subPath)).join("|");
  // A link starts an attribute's value, or follows an entry such as `2x, ` or `640w, ` in a srcset.
  const atLinkStart = String.raw`(?<==["']?|\dx, |\dw, )`;
  const atSegmentEnd = String.raw`(?![^/\s"'>?#])`;
  const links = new RegExp(`${atLinkStart}(?:https?:)?//(?:${siteRoots})${atSegmentEnd}`, "g");
  // Only pages are changed, since a stylesheet or a script may be checked against an integrity hash.
  for (const name of filesUnder(copy).filter((file) => /\.html?$/i.test(file))) {
    const page = readFileSync(join(copy, name), "latin1");
    writeFileSync(join(copy, name), page.replace(links, origin + subPath), "latin1");
  }
}
