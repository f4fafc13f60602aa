import { type Entry, isGeneratedId, mergeEntries, type Thread } from "../comments/thread.ts";
import type { Checkout } from "./checkout.ts";

export interface Merged {
  /** The threads that gain a comment, by file. */
  changed: Map<string, Thread>;
  imported: number;
  alreadyThere: number;
  /** Other posts on which some of the comments were found already, as after `postbag move`. */
  elsewhere: Set<string>;
}

/**
 * Merges imported entries, given by post and then by id, into the site's threads, and writes nothing. A
 * removed comment counts as already there. Postbag's own export keeps its order if the thread was empty.
 */
export async function merge(
  site: Checkout,
  additions: Map<string, Map<string, Entry>>,
  isOwnExport: boolean,
): Promise<Merged> {
  const postsById = await postsByCommentId(site);
  const merged: Merged = { changed: new Map(), imported: 0, alreadyThere: 0, elsewhere: new Set() };
  for (const [path, incoming] of additions) {
    const before = site.thread(path);
    const entries = new Map<string, Entry>();
    for (const [id, entry] of incoming) {
      const foundOn = before.entries.has(id) ? path : postsById.get(id);
      if (foundOn === undefined) entries.set(id, entry);
      else if (foundOn !== path) merged.elsewhere.add(foundOn);
    }
    merged.imported += entries.size;
    merged.alreadyThere += incoming.size - entries.size;
    if (entries.size === 0) continue;
    const keepsOrder = isOwnExport && before.entries.size === 0;
    const after = keepsOrder ? { ...before, entries } : mergeEntries(before, entries);
    merged.changed.set(site.fileOf(path), after);
  }
  return merged;
}

async function postsByCommentId(site: Checkout): Promise<Map<string, string>> {
  const postsById = new Map<string, string>();
  for (const path of await site.threadPaths()) {
    try {
      for (const id of site.thread(path).entries.keys())
        if (isGeneratedId(id)) postsById.set(id, path);
    } catch {
      // A broken file stops the import only if something is to be added to it.
    }
  }
  return postsById;
}
