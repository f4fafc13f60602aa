import { parseDate, SECOND } from "../base/time.ts";

/** ISO 8601, Unix seconds or milliseconds, or a mail's form. No zone means UTC. */
export function parseOldDate(given: string): number | undefined {
  const text = given.trim();
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return Math.round(Number(text) * SECOND);
  if (/^\d{12,13}$/.test(text)) return Number(text);
  if (/^(\w{3}, )?\d\d? \w{3} \d{4} [\d:]{5,8} (GMT|UTC|[+-]\d{4})$/.test(text)) {
    return Date.parse(text) || undefined;
  }
  // With the year first, slashes are not ambiguous.
  return parseDate(text.replace(/^(\d{4})\/(\d\d)\//, "$1-$2-"));
}
