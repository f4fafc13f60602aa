export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

// The separator between date and time is optional: some older thread files lack it.
const DATE =
  /^(\d{4}-\d\d-(\d\d))(?:[T ]?(\d\d:\d\d)(:\d\d(?:\.\d+)?)?\s*(?:Z|UTC|GMT|([+-]\d\d):?(\d\d)?)?)?$/i;

/** Milliseconds since 1970, or nothing if unreadable. No zone means UTC, on every machine. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text.trim());
  if (!match) return undefined;
  const [, date = "", day, time = "00:00", seconds = "", hours, minutes = "00"] = match;
  // Date.parse would turn 30 February into March.
  if (Number(day) > 28 && new Date(date).getUTCDate() !== Number(day)) return undefined;
  const instant = Date.parse(`${date}T${time}${seconds}${hours ? `${hours}:${minutes}` : "Z"}`);
  return Number.isNaN(instant) ? undefined : instant;
}

export function isoDate(instant: number): string {
  return new Date(instant).toISOString();
}
