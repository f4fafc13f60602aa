import { cached } from "../base/maps.ts";

/** Gives the day of an ISO 8601 date in words. */
export type DayFormat = (iso: string) => string;

export function dayFormat(locale: string, timeZone: string): DayFormat {
  const days = new Map<string, string>();
  const format = new Intl.DateTimeFormat(locale, { dateStyle: "long", timeZone });
  // Formatting is slow, and a day in UTC always reads the same.
  return (iso) =>
    cached(days, timeZone === "UTC" ? iso.slice(0, iso.indexOf("T")) : iso, () =>
      format.format(Date.parse(iso)),
    );
}
