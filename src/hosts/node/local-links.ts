import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, readIfThere } from "../../base/files.ts";
import { escapeRegExp } from "../../base/text.ts";
import { baseOfBuild } from "./builder.ts";

/** Makes a built site's links to its own live address lead to `origin` instead. */
export function keepLinksLocal(copy: string, configuredAddress: string, origin: string): void {
  const home = readIfThere(join(copy, "index.html"))?.toString() ?? "";
  const canonical = /<link\s[^>]*\brel=["']?canonical[^>]*>/i.exec(home)?.[0] ?? "";
  const addresses = [configuredAddress, /https?:[^\s"'>]+/.exec(canonical)?.[0] ?? ""];
  const hosts = addresses.flatMap((address) => URL.parse(address)?.host ?? []);
  if (hosts.length === 0) return;

  const base = baseOfBuild(copy);
  const own = hosts.map((host) => escapeRegExp(host + base)).join("|");
  const links = new RegExp(
    String.raw`(?<==["']?|\dx, |\dw, )(?:https?:)?//(?:${own})(?![^/\s"'>?#])`,
    "g",
  );
  // Pages only: a stylesheet or a script may be checked against its hash.
  for (const name of filesUnder(copy).filter((one) => /\.html?$/i.test(one))) {
    const page = readFileSync(join(copy, name), "latin1");
    writeFileSync(join(copy, name), page.replace(links, origin + base), "latin1");
  }
}
