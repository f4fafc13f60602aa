import { isRecord } from "../base/json.ts";
import { ALL_KINDS, describeKind, kindFinder, type Kind } from "../store/kinds.ts";
import type { Saved } from "../store/saved.ts";
import { mergerOf } from "./merge.ts";

/** These have a record for each comment. They come last, in case a host takes only so much in one day. */
const LARGE: Kind[] = ["submissions", "origins", "tickets", "readers", "log"];

/** The kinds that a backup has, in the order in which they are saved and restored. */
export function kindsInBackup(): Kind[] {
  const others = ALL_KINDS.filter(
    (kind) => describeKind(kind).backup !== false && !LARGE.includes(kind),
  );
  return [...others, ...LARGE];
}

/** Returns a function that says why a record cannot be restored, or undefined if it can. */
export function recordChecker(): (record: Saved) => string | undefined {
  const [kindOf, kinds] = [kindFinder(), kindsInBackup()];
  return ({ key, text }) => {
    const kind = kindOf(key);
    if (!kind || !kinds.includes(kind)) return "this site's Postbag knows no such kind of record";
    try {
      mergerOf(kind)?.records.parse(key, text);
      return isRecord(JSON.parse(text)) ? undefined : "it is damaged";
    } catch {
      return "it is damaged";
    }
  };
}
