import { HOUR, MINUTE } from "./time.ts";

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
