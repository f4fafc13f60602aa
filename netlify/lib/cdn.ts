import { withinTime } from "../../src/base/concurrency.ts";
import { SECOND } from "../../src/base/time.ts";
import { postKey } from "../../src/comments/posts.ts";
import type { CacheRule } from "../../src/ports/host.ts";
import type { NetlifyAccount } from "./settings.ts";

function cacheTagOf(path: string): string {
  return `postbag-${postKey(path)}`;
}

export function cacheHeaders({ seconds, query, path }: CacheRule): Record<string, string> {
  return {
    "netlify-cdn-cache-control": `public, durable, s-maxage=${seconds}`,
    "netlify-vary": `query=${query.join("|")}`,
    ...(path && { "netlify-cache-tag": cacheTagOf(path) }),
  };
}

export async function purgeThread({ apiUrl }: NetlifyAccount, path: string): Promise<void> {
  // Loaded on first use: most requests change no thread.
  const { purgeCache } = await import("@netlify/functions");
  const apiURL = new URL(apiUrl).origin;
  await withinTime(5 * SECOND, purgeCache({ tags: [cacheTagOf(path)], apiURL }));
}
