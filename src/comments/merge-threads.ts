import { mergeEntries, withKeys, withRemovalMarker, type Entry, type Thread } from "./thread.ts";

/**
 * Makes Postbag's change from `before` to `after` in `target`, a version of the thread that the owner has changed
 * too. It goes comment by comment. A removal always holds. Where both have changed one key, the owner's hand wins.
 */
export function carryOver(before: Thread, after: Thread, target: Thread): Thread {
  let merged = target;
  for (const [id, entry] of after.entries) {
    const original = before.entries.get(id);
    const keys = changedKeys(original ?? {}, entry);
    if (keys.length === 0) continue;
    const owners = target.entries.get(id);
    if (entry.deleted === true) merged = withRemovalMarker(merged, id);
    else if (!original) merged = mergeEntries(merged, new Map([[id, entry]]));
    else if (
      owners &&
      !changedKeys(original, owners).some((key) => key === "deleted" || keys.includes(key))
    )
      merged = withKeys(merged, id, Object.fromEntries(keys.map((key) => [key, entry[key]])));
  }
  return merged;
}

function changedKeys(before: Entry, after: Entry): string[] {
  const keys = Object.keys({ ...before, ...after });
  return keys.filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
}
