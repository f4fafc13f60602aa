import { withTimeout } from "../../src/base/concurrency.ts";
import { SECOND } from "../../src/base/time.ts";
import type { CacheRule } from "../../src/ports/host.ts";
import type { NetlifyAccount } from "./settings.ts";

export function cacheHeaders({ seconds, query, tag }: CacheRule): Record<string, string> {
  return {
    "netlify-cdn-cache-control": `public, durable, s-maxage=${seconds}`,
    "netlify-vary": `query=${query.join("|")}`,
    ...(tag && { "netlify-cache-tag": tag }),
  };
}

export async function purgeTags({ apiUrl }: NetlifyAccount, tags: string[]): Promise<void> {
  // Loaded on first use: most requests change no thread.
  const { purgeCache } = await import("@netlify/functions");
  const apiURL = new URL(apiUrl).origin;
  await withTimeout(5 * SECOND, purgeCache({ tags, apiURL }));
}
