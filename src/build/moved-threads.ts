import { existsSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../base/files.ts";
import { moveCommand, pathOfThread } from "../comments/posts.ts";
import { keyOfUrl } from "./address-keys.ts";
import type { SiteBuild } from "./site-build.ts";

/**
 * Records in `build.moved` each thread file that is named after a URL, but whose post now has another key.
 * That happens when the page has gained a `data-postbag` element, or when the old URL redirects to a new
 * one.
 */
export function noteMovedThreads(build: SiteBuild, redirects: Map<string, string>): void {
  const { posts } = build.pages;
  const byAddress = new Map(posts.map(({ url, path }) => [keyOfUrl(url, build.base), path]));
  const paths = new Set(byAddress.values());
  for (const old of new Set([...byAddress.keys(), ...redirects.keys()])) {
    const path = byAddress.get(old) ?? byAddress.get(endOfRedirects(old, redirects));
    if (path && !paths.has(old) && build.hasThreadFile(old)) build.moved.set(old, path);
  }
}

/** Warns of up to five other threads that no page shows, if thread files have a folder of their own. */
export function strayThreads(build: SiteBuild): string[] {
  const { root, pattern = "", moved } = build;
  // The folder in the thread files' path pattern, before its first `{…}`.
  const folder = /^[^{]*\//.exec(pattern)?.[0];
  if (!folder || !existsSync(join(root, folder))) return [];
  const shown = new Set(build.pages.posts.map(({ path }) => path));
  const strays = filesUnder(root, folder)
    .flatMap((file) => pathOfThread(pattern, file.normalize()) ?? [])
    .filter((path) => !shown.has(path) && !moved.has(path));
  const warningOf = (path: string): string =>
    `No page has the key ${path} any more. If its post has moved, run: ${moveCommand(path, "<new address>")}`;
  return strays.slice(0, 5).map(warningOf);
}

function endOfRedirects(key: string, redirects: Map<string, string>): string {
  const visited = new Set([key]);
  // The loop also visits what it adds. It ends at a key that has no redirect, or when a cycle closes.
  for (const from of visited) visited.add(redirects.get(from) ?? from);
  return [...visited].at(-1) ?? key;
}
