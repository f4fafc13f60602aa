import { sleep } from "../base/concurrency.ts";
import { tryTo } from "../base/report.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { postKey } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import { knownChangedPosts, lastChangeAt, updateChangedPosts } from "./changed-posts.ts";

/** Of the answer that says which threads have changed. */
export const CHANGES_TAG = "postbag-changes";

export function cacheTagOf(path: string): string {
  return `postbag-${postKey(path)}`;
}

/** A CDN may refuse a third purge of one tag within five seconds. */
export const PURGE_PAUSE = 6 * SECOND;

/** Purges for each post that has changed since its last sure purge. Gives those posts. */
async function purgeChanged({ store, purge }: Services): Promise<string[]> {
  const paths = (purge ? await knownChangedPosts(store) : [])
    .filter(({ changes, purgedAt = 0 }) => lastChangeAt(changes) >= purgedAt)
    .map(({ path }) => path);
  const tags = paths.length > 0 ? [CHANGES_TAG, ...paths.map(cacheTagOf)] : [];
  for (let start = 0; start < tags.length; start += 100)
    await purge?.(tags.slice(start, start + 100));
  return paths;
}

/** After a change. Never throws, since the hourly run purges again. */
export async function purgeNow(services: Services): Promise<void> {
  for (const pause of [SECOND, PURGE_PAUSE, 0]) {
    if (await tryTo("purge the CDN's cache (it will be tried again)", () => purgeChanged(services)))
      return;
    await sleep(pause);
  }
}

/**
 * Purges once more for every change, and goes on until that has worked. Even a purge that worked
 * may have been overtaken by an answer that was made before the change.
 */
export async function purgeForGood(services: Services): Promise<void> {
  const purgedAt = Date.now() - MINUTE;
  const paths = await purgeChanged(services);
  if (paths.length === 0) return;
  await updateChangedPosts(services.store, (posts) =>
    posts.map((post) => (paths.includes(post.path) ? { ...post, purgedAt } : post)),
  );
}
