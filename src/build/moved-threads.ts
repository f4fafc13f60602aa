import { existsSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../base/files.ts";
import { moveCommand, pathOfThread } from "../comments/posts.ts";
import { keyOfAddress } from "./address-keys.ts";
import type { SiteBuild } from "./site-build.ts";

/**
 * Finds the threads that were filed under an address, and whose post now has another key: because
 * it has a placeholder by now, or because a redirect leads from there to its new address.
 */
export function noteMovedThreads(build: SiteBuild, redirects: Map<string, string>): void {
  const { posts } = build.pages;
  const byAddress = new Map(posts.map(({ url, path }) => [keyOfAddress(url, build.base), path]));
  const paths = new Set(byAddress.values());
  for (const old of new Set([...byAddress.keys(), ...redirects.keys()])) {
    const path = byAddress.get(old) ?? byAddress.get(endOfRedirects(old, redirects));
    if (path && !paths.has(old) && build.hasThreadFile(old)) build.moved.set(old, path);
  }
}

/** Warnings of the other threads that have no post, where thread files have a folder of their own. */
export function strayThreads(build: SiteBuild): string[] {
  const { root, pattern = "", moved } = build;
  const folder = /^[^{]*\//.exec(pattern)?.[0];
  if (!folder || !existsSync(join(root, folder))) return [];
  const shown = new Set(build.pages.posts.map(({ path }) => path));
  return filesUnder(root, folder)
    .flatMap((file) => pathOfThread(pattern, file.normalize()) ?? [])
    .filter((path) => !shown.has(path) && !moved.has(path))
    .slice(0, 5)
    .map(
      (path) =>
        `No page has the key ${path} any more. If its post has moved, run: ${moveCommand(path, "<new address>")}`,
    );
}

function endOfRedirects(key: string, redirects: Map<string, string>): string {
  const visited = new Set([key]);
  for (const one of visited) visited.add(redirects.get(one) ?? one);
  return [...visited].at(-1) ?? key;
}
