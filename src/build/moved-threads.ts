import { existsSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../base/files.ts";
import { moveCommand, pathOfThread } from "../comments/posts.ts";
import { keyOfUrl } from "./address-keys.ts";
import type { SiteBuild } from "./site-build.ts";

/**
 * A post's key names its thread file. It is made from the post's URL, unless the page gives a key of its own. So
 * a post loses its thread when its URL changes or it gains a key. This finds such threads, for `build.moved`.
 * `redirects` leads from the key of an old URL to that of the new one.
 */
export function noteMovedThreads(build: SiteBuild, redirects: Map<string, string>): void {
  const { posts } = build.pages;
  // From the key that a post's URL would give it, to the key that it really has.
  const realKeys = new Map(posts.map(({ url, path }) => [keyOfUrl(url, build.base), path]));
  const keysInUse = new Set(realKeys.values());
  for (const oldKey of new Set([...realKeys.keys(), ...redirects.keys()])) {
    if (keysInUse.has(oldKey)) continue;
    const newKey = realKeys.get(oldKey) ?? realKeys.get(endOfRedirects(oldKey, redirects));
    if (newKey && build.hasThreadFile(oldKey)) build.moved.set(oldKey, newKey);
  }
}

/** Returns warnings for up to five thread files that match no page, if thread files have a folder of their own. */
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

/** Follows redirects to their end, or until they run in a circle. */
function endOfRedirects(key: string, redirects: Map<string, string>, visited = [key]): string {
  const next = redirects.get(key);
  if (next === undefined || visited.includes(next)) return key;
  return endOfRedirects(next, redirects, [...visited, next]);
}
