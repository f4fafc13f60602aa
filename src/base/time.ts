export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

// ISO 8601. The separator between date and time is optional, since some older thread files lack it.
const DATE =
  /^(\d{4}-\d\d-(\d\d))(?:[T ]?(\d\d:\d\d)(:\d\d(?:\.\d+)?)?\s*(?:Z|UTC|GMT|([+-]\d\d):?(\d\d)?)?)?$/i;

/** Returns milliseconds since 1970, or undefined for an invalid date. No zone means UTC, on every machine. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text.trim());
  if (!match) return undefined;
  const [, date = "", day, time = "00:00", seconds = "", zoneHours, zoneMinutes = "00"] = match;
  const zone = zoneHours ? `${zoneHours}:${zoneMinutes}` : "Z";
  // Date.parse would turn 30 February into March.
  if (Number(day) > 28 && new Date(date).getUTCDate() !== Number(day)) return undefined;
  const instant = Date.parse(`${date}T${time}${seconds}${zone}`);
  return Number.isNaN(instant) ? undefined : instant;
}

export function isoDate(instant: number): string {
  return new Date(instant).toISOString();
}

export function isTimeZone(timeZone: string): boolean {
  try {
    // UTC is not checked, because loading Intl takes a noticeable part of a cold start.
    if (timeZone !== "UTC") new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

/** Returns a function that corrects a timestamp which was local time in this zone but was parsed as UTC. */
export function fromClocksIn(timeZone: string): (asUtc: number) => number {
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  function offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0] =
      /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
  }
  // The offset is looked up twice, since it may change between the misread time and the true time.
  return (asUtc) => asUtc - offsetAt(asUtc - offsetAt(asUtc));
}
