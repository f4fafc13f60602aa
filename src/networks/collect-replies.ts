import { mapConcurrent } from "../base/concurrency.ts";
import { tryTo } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { autoPublishAndNotify } from "../moderation/intake/auto-publish.ts";
import type { Services } from "../ports/services.ts";
import { withLock } from "../store/rate-limit.ts";
import { findAnnouncements, loadScan, saveScan } from "./announcements.ts";
import { openNetworks } from "./clients/open-networks.ts";
import { syncReplies } from "./read-conversation.ts";
import { handleGoneReplies } from "./remove-gone.ts";
import { Round } from "./round.ts";
import { announcementsToPoll, rescheduled } from "./schedule.ts";

/** Runs hourly to fetch replies to the owner's posts on Mastodon and Bluesky. Returns the steps that failed. */
export async function collectReplies(services: Services, deadline: number): Promise<string[]> {
  // Only one run at a time, so that no other run changes a record between its read and its write.
  const lock = { name: "networks", timeout: 2 * MINUTE };
  return (await withLock(services.store, lock, () => pollAll(services, deadline))) ?? [];
}

async function pollAll(services: Services, deadline: number): Promise<string[]> {
  const rounds = openNetworks(services).map((network) => new Round(services, network, deadline));
  const failedSteps = new Set<string>();
  async function attempt(what: string, work: () => Promise<unknown>): Promise<void> {
    if (!(await tryTo(what, work))) failedSteps.add(what);
  }
  // Removals and notices get a little longer, since polling may run right up to the deadline.
  const graceDeadline = deadline + 3 * SECOND;
  const removeGone = (): Promise<void> =>
    attempt("remove replies that are gone", () => handleGoneReplies(services, graceDeadline));

  // Deleted replies are also removed before polling, which could use up the time and the calls of every run.
  await removeGone();
  await mapConcurrent(rounds, (round) =>
    attempt(`read the replies on ${round.network.name}`, () => pollNetwork(round)),
  );
  await removeGone();
  // Notices that miss the deadline stay in the outbox, and are sent later.
  const newReplies = rounds.flatMap((round) => round.saved);
  const options = { deadline: graceDeadline, concurrency: 1 };
  await mapConcurrent(newReplies, (reply) => autoPublishAndNotify(services, reply), options);
  return [...failedSteps];
}

/** Finds the owner's announcements (posts that link to the site), and polls those that are due for replies. */
async function pollNetwork(round: Round): Promise<void> {
  // The scan is the stored record of the announcements found so far, with when each is next due.
  const scan = await loadScan(round);
  try {
    await findAnnouncements(round, scan);
    // A new reply is noted at once. If this run dies after taking it, the next must see whether it is still there.
    if (scan.announcements.some(({ dueAt }) => dueAt === 0)) await saveScan(round, scan);
    for (const announcement of announcementsToPoll(scan.announcements)) {
      if (!round.canContinue()) break;
      const failuresBefore = round.failureCount;
      const result = await round.attempt(() =>
        syncReplies(round, announcement, scan.announcements),
      );
      Object.assign(announcement, rescheduled(announcement, result));
      announcement.hasFailed = round.failureCount > failuresBefore || undefined;
    }
  } finally {
    await saveScan(round, scan);
  }
  round.throwIfFailed();
}
