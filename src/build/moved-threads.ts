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

function endOfRedirects(key: string, redirects: Map<string, string>): string {
  const visited = new Set([key]);
  for (const one of visited) visited.add(redirects.get(one) ?? one);
  return [...visited].at(-1) ?? key;
}
