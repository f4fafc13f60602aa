import { SECOND } from "../comments/dates.ts";
import { postKey } from "../comments/posts.ts";
import { withinTime } from "../moderation/effort.ts";
import type { Settings } from "../moderation/settings.ts";

export function cacheTagOf(path: string): string {
  return `postbag-${postKey(path)}`;
}

export async function purgeThread({ netlify }: Settings, path: string): Promise<void> {
  // Loaded on first use: most requests change no thread.
  const { purgeCache } = await import("@netlify/functions");
  const apiURL = new URL(netlify.apiUrl).origin;
  await withinTime(5 * SECOND, purgeCache({ tags: [cacheTagOf(path)], apiURL }));
}
