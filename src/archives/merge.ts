import { type Entry, isMadeId, mergeEntries, type Thread } from "../comments/thread.ts";
import type { Checkout } from "./checkout.ts";

export interface Merged {
  /** By file: the threads that gain a comment. */
  changed: Map<string, Thread>;
  imported: number;
  alreadyThere: number;
  /** The other posts that some of those already there are on, as after `postbag move`. */
  elsewhere: Set<string>;
}

/**
 * Works out the new threads, and writes nothing. Postbag's own export keeps its order where there
 * is nothing to merge with. A removed comment's marker counts as already there.
 */
export async function merge(
  site: Checkout,
  additions: Map<string, Map<string, Entry>>,
  isOwnExport: boolean,
): Promise<Merged> {
  const homes = await postsByCommentId(site);
  const merged: Merged = { changed: new Map(), imported: 0, alreadyThere: 0, elsewhere: new Set() };
  for (const [path, all] of additions) {
    const before = site.thread(path);
    const entries = new Map<string, Entry>();
    for (const [id, entry] of all) {
      const home = before.entries.has(id) ? path : homes.get(id);
      if (home === undefined) entries.set(id, entry);
      else if (home !== path) merged.elsewhere.add(home);
    }
    merged.imported += entries.size;
    merged.alreadyThere += all.size - entries.size;
    if (entries.size === 0) continue;
    const keepsOrder = isOwnExport && before.entries.size === 0;
    merged.changed.set(
      site.fileOf(path),
      keepsOrder ? { ...before, entries } : mergeEntries(before, entries),
    );
  }
  return merged;
}

async function postsByCommentId(site: Checkout): Promise<Map<string, string>> {
  const homes = new Map<string, string>();
  for (const path of await site.threadPaths()) {
    try {
      for (const id of site.thread(path).entries.keys()) if (isMadeId(id)) homes.set(id, path);
    } catch {
      // A broken file stops the import only if something is to be added to it.
    }
  }
  return homes;
}
