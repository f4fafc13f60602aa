import { groupBy } from "../base/maps.ts";
import { DAY, HOUR, MINUTE } from "../base/time.ts";
import type { Announcement } from "./announcements.ts";

/* When each announcement's replies are read. Only reading shows an edit, a deletion or a reply to a reply. */

const RECENT = 30 * DAY;
const READ_EVERY_HOUR = 3;

/** Somewhat less than the day, or the week, within which a deletion is to be noticed. */
function longestWait({ at, lastReplyAt }: Announcement): number {
  if ((lastReplyAt ?? at) > Date.now() - RECENT) return 22 * HOUR;
  return lastReplyAt === undefined ? 30 * DAY : 6 * DAY;
}

/** The most urgent first. Those that have failed come last, so that they cannot end the round for the others. */
export function dueNow(announcements: Announcement[]): Announcement[] {
  const inTurn = announcements.toSorted((a, b) => a.dueAt - b.dueAt || b.at - a.at);
  // Scheduled runs do not start on the minute.
  const due = inTurn.filter(({ dueAt }) => dueAt < Date.now() + 10 * MINUTE);
  const liveliest = announcements
    .filter(({ lastReplyAt = 0 }) => lastReplyAt > Date.now() - 7 * DAY)
    .sort((a, b) => (b.lastReplyAt ?? 0) - (a.lastReplyAt ?? 0))
    .slice(0, READ_EVERY_HOUR);
  const early = [...groupBy(inTurn, longestWait)].flatMap(([wait, alike]) =>
    alike.slice(0, thisHoursShare(alike.length, wait)),
  );
  return [...new Set([...due, ...liveliest, ...early])].sort(
    (a, b) => Number(a.hasFailed ?? 0) - Number(b.hasFailed ?? 0),
  );
}

/** Reading at an even pace keeps announcements that were found together from falling due together. */
function thisHoursShare(count: number, wait: number): number {
  const hour = Math.floor(Date.now() / HOUR);
  const perHour = (count * HOUR) / wait;
  return Math.floor((hour + 1) * perHour) - Math.floor(hour * perHour);
}

export interface Reading {
  lastReplyAt?: number;
  /** When the network last spoke for every reply. Missing if something failed or was left for later. */
  wholeAsOf?: number;
}

/** One that is unfinished goes behind those that have waited longer, so that it cannot hold them up. */
export function afterReading(announcement: Announcement, reading?: Reading): Announcement {
  const read = reading ? { ...announcement, lastReplyAt: reading.lastReplyAt } : announcement;
  return {
    ...read,
    dueAt: reading?.wholeAsOf ? reading.wholeAsOf + longestWait(read) : Date.now(),
  };
}
