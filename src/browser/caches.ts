/** Deletes a URL from all caches, since a service worker may serve every GET the first response it ever got. */
export async function evict(url: string): Promise<void> {
  for (const name of await caches.keys()) await (await caches.open(name)).delete(url);
}
