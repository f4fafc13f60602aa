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

export function isTimeZone(timeZone: string): boolean {
  try {
    // Intl takes a noticeable part of a cold start to load.
    if (timeZone !== "UTC") new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

/** Gives what turns a time on that zone's clocks, which was read as if it were UTC, into the true one. */
export function fromClocksIn(timeZone: string): (asUtc: number) => number {
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  function offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0] =
      /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
  }
  // Twice, since the offset may change between the two.
  return (asUtc) => asUtc - offsetAt(asUtc - offsetAt(asUtc));
}
