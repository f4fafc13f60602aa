import { cached } from "../base/maps.ts";

/** Gives the day of an ISO 8601 date in words. */
export type DayFormat = (iso: string) => string;

const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );

/** As Intl words them. Loading its calendars is the slowest step of showing dates. */
const ENGLISH = new Map([
  ["en", monthFirst],
  ["en-US", monthFirst],
  ["en-GB", dayFirst],
]);

export function dayFormat(locale: string, timeZone: string): DayFormat {
  const english = ENGLISH.get(locale);
  const byIntl = intlDayFormat(locale, timeZone);
  if (!english || timeZone !== "UTC") return byIntl;
  return (iso) => {
    // A year that is not four plain digits is left to Intl.
    const month = iso >= "1000" && MONTHS[Number(iso.slice(5, 7)) - 1];
    return month ? english(Number(iso.slice(8, 10)), month, iso.slice(0, 4)) : byIntl(iso);
  };
}

function intlDayFormat(locale: string, timeZone: string): DayFormat {
  const days = new Map<string, string>();
  let format: Intl.DateTimeFormat | undefined;
  // Formatting is slow, and a day in UTC always reads the same.
  return (iso) =>
    cached(days, timeZone === "UTC" ? iso.slice(0, iso.indexOf("T")) : iso, () => {
      format ??= new Intl.DateTimeFormat(locale, { dateStyle: "long", timeZone });
      return format.format(Date.parse(iso));
    });
}

function monthFirst(day: number, month: string, year: string): string {
  return `${month} ${day}, ${year}`;
}

function dayFirst(day: number, month: string, year: string): string {
  return `${day} ${month} ${year}`;
}
