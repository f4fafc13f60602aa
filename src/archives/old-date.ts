import { parseDate, SECOND } from "../base/time.ts";
import type { OldComment } from "./old-comment.ts";

export type OldDate = Pick<OldComment, "time" | "lacksZone">;

/** For a system that may write its server's local time. */
export function oldDateIn(text: string): OldDate {
  const lacksZone = /^\d{4}[-/]\d\d[-/]\d\d[T ]?[\d:.]*$/.test(text.trim());
  return { time: parseOldDate(text), lacksZone };
}

/** ISO 8601, Unix seconds or milliseconds, or a mail's form. No zone means UTC. */
export function parseOldDate(given: string): number | undefined {
  const text = given.trim();
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return Math.round(Number(text) * SECOND);
  if (/^\d{12,13}(\.\d+)?$|^\d\.\d+e\+?12$/i.test(text)) return Math.round(Number(text));
  // Go writes the year 1 for a time that was never set.
  if (text.startsWith("0001-")) return undefined;
  if (/^(\w{3}, )?\d\d? \w{3} \d{4} [\d:]{5,8} (GMT|UTC|[+-]\d{4})$/.test(text)) {
    return Date.parse(text) || undefined;
  }
  // With the year first, slashes are not ambiguous.
  const dashed = text.replace(/^(\d{4})\/(\d\d)\//, "$1-$2-");
  // Go also puts the zone's name after its offset.
  return parseDate(dashed.replace(/( [+-]\d{4}) [\w+-]+( m=\S+)?$/, "$1"));
}
