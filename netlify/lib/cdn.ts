import { withinTime } from "../../src/base/concurrency.ts";
import { SECOND } from "../../src/base/time.ts";
import { postKey } from "../../src/comments/posts.ts";
import type { Settings } from "../../src/settings/settings.ts";

export function cacheTagOf(path: string): string {
  return `postbag-${postKey(path)}`;
}

export async function purgeThread({ netlify }: Settings, path: string): Promise<void> {
  // Loaded on first use: most requests change no thread.
  const { purgeCache } = await import("@netlify/functions");
  const apiURL = new URL(netlify.apiUrl).origin;
  await withinTime(5 * SECOND, purgeCache({ tags: [cacheTagOf(path)], apiURL }));
}
