import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, readIfThere } from "../../base/files.ts";
import { escapeRegExp } from "../../base/text.ts";
import { baseOfBuild } from "./builder.ts";

/** Rewrites a `copy` of the built site, so that links to the site's public URL lead to `origin` instead. */
export function keepLinksLocal(copy: string, configuredAddress: string, origin: string): void {
  const home = readIfThere(join(copy, "index.html"))?.toString() ?? "";
  const canonical = /<link\s[^>]*\brel=["']?canonical[^>]*>/i.exec(home)?.[0] ?? "";
  const addresses = [configuredAddress, /https?:[^\s"'>]+/.exec(canonical)?.[0] ?? ""];
  const hosts = addresses.flatMap((address) => URL.parse(address)?.host ?? []);
  if (hosts.length === 0) return;

  const base = baseOfBuild(copy);
  const sites = hosts.map((host) => escapeRegExp(host + base)).join("|");
  // A link starts an attribute's value, or follows an entry such as `2x, ` or `640w, ` in a srcset.
  const linkStart = String.raw`(?<==["']?|\dx, |\dw, )`;
  const links = new RegExp(String.raw`${linkStart}(?:https?:)?//(?:${sites})(?![^/\s"'>?#])`, "g");
  // Only pages are changed, since a stylesheet or a script may be checked against an integrity hash.
  for (const name of filesUnder(copy).filter((one) => /\.html?$/i.test(one))) {
    const page = readFileSync(join(copy, name), "latin1");
    writeFileSync(join(copy, name), page.replace(links, origin + base), "latin1");
  }
}
