import { groupBy } from "../base/maps.ts";
import { DAY, HOUR, MINUTE } from "../base/time.ts";
import type { Announcement } from "./announcements.ts";

/*
 * Decides when to poll each announcement for replies. An announcement is the owner's post on Mastodon or
 * Bluesky that links to a post of the site. Only polling reveals an edit, a deletion or a reply to a reply.
 */

/** This many announcements, those with the latest replies, are polled in every hourly run. */
const BUSIEST_COUNT = 3;

/** The longest time between polls. A deletion must be noticed in a day, or in a week if the thread is old. */
function pollInterval({ at: postedAt, lastReplyAt }: Announcement): number {
  const isRecent = (lastReplyAt ?? postedAt) > Date.now() - 30 * DAY;
  if (isRecent) return 22 * HOUR;
  return lastReplyAt === undefined ? 30 * DAY : 6 * DAY;
}

/** Chooses the announcements to poll in this hourly run, the most urgent first. */
export function announcementsToPoll(announcements: Announcement[]): Announcement[] {
  const byDueTime = announcements.toSorted((a, b) => a.dueAt - b.dueAt || b.at - a.at);
  // The margin is there because scheduled runs do not start on the minute.
  const due = byDueTime.filter(({ dueAt }) => dueAt < Date.now() + 10 * MINUTE);
  const busiest = announcements
    .filter(({ lastReplyAt = 0 }) => lastReplyAt > Date.now() - 7 * DAY)
    .sort((a, b) => (b.lastReplyAt ?? 0) - (a.lastReplyAt ?? 0))
    .slice(0, BUSIEST_COUNT);
  // Announcements that were found together would all fall due in the same hour. To spread that load, each
  // run also polls the next few of each interval before they are due.
  const early = [...groupBy(byDueTime, pollInterval)].flatMap(([interval, group]) =>
    group.slice(0, pollsThisHour(group.length, interval)),
  );
  const chosen = [...new Set([...due, ...busiest, ...early])];
  // Those whose last poll failed come last, since a few failures end the run for all that follow.
  return chosen.sort((a, b) => Number(a.hasFailed ?? 0) - Number(b.hasFailed ?? 0));
}

/** This hour's share, if `count` polls are spread evenly over `interval`. A rate of 0.5 yields 0, 1, 0, 1… */
function pollsThisHour(count: number, interval: number): number {
  const hour = Math.floor(Date.now() / HOUR);
  const perHour = (count * HOUR) / interval;
  return Math.floor((hour + 1) * perHour) - Math.floor(hour * perHour);
}

export interface PollResult {
  lastReplyAt?: number;
  /** Every known reply was checked at this time or later. Undefined if a step failed or was postponed. */
  allCheckedAt?: number;
}

/** Sets the next due time. An incomplete poll is due again now, which puts it behind any that are overdue. */
export function rescheduled(announcement: Announcement, poll?: PollResult): Announcement {
  const updated = poll ? { ...announcement, lastReplyAt: poll.lastReplyAt } : announcement;
  const dueAt = poll?.allCheckedAt ? poll.allCheckedAt + pollInterval(updated) : Date.now();
  return { ...updated, dueAt };
}
