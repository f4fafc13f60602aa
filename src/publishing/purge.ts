import { inGroupsOf, sleep } from "../base/concurrency.ts";
import { tryTo } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { postHash } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";

/* Purges the CDN's cache when a thread changes. The API's responses to readers are cached, and purged, by tag. */

/** The tag of the response that lists the changed threads. */
export const CHANGES_TAG = "postbag-changes";

/** The tag of the response with which the set-up checks test the CDN. */
export const TRIAL_CACHE_TAG = "postbag-trial";

export function cacheTagOf(path: string): string {
  return `postbag-${postHash(path)}`;
}

/** How long to wait before another purge. A CDN may refuse a third purge of one tag within five seconds. */
export const PURGE_PAUSE = 6 * SECOND;

export const TAGS_PER_PURGE = 100;

export async function purgePosts({ purge }: Services, paths: string[]): Promise<void> {
  const tags = paths.length > 0 ? [CHANGES_TAG, ...paths.map(cacheTagOf)] : [];
  for (const group of inGroupsOf(TAGS_PER_PURGE, tags)) await purge?.(group);
}

/** Purges just after a change, with up to three tries. It never throws, since the hourly run purges again. */
export async function purgeNow(services: Services, paths: string[]): Promise<void> {
  const task = "purge the CDN's cache (it will be tried again)";
  const pausesAfterFailure = [SECOND, services.host.purgePause ?? PURGE_PAUSE, 0];
  for (const pause of pausesAfterFailure) {
    if (await tryTo(task, () => purgePosts(services, paths))) return;
    await sleep(pause);
  }
}
