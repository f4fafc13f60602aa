import { mapConcurrent } from "../base/concurrency.ts";
import { tryTo } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { publishOrNotify } from "../moderation/intake/publish-or-notify.ts";
import type { Services } from "../ports/services.ts";
import { withLock } from "../store/rate-limit.ts";
import { findAnnouncements, followedOn, saveFollowed } from "./announcements.ts";
import { openNetworks } from "./clients/open-networks.ts";
import { readConversation } from "./read-conversation.ts";
import { handleGoneReplies } from "./remove-gone.ts";
import { Round } from "./round.ts";
import { afterReading, dueNow } from "./schedule.ts";

/** The hourly look at the owner's profiles. Gives what failed. */
export async function collectReplies(services: Services, deadline: number): Promise<string[]> {
  // One run at a time, so that what it has read from the store is still so when it writes.
  const lock = { name: "networks", timeout: 2 * MINUTE };
  return (await withLock(services.store, lock, () => readAll(services, deadline))) ?? [];
}

async function readAll(services: Services, deadline: number): Promise<string[]> {
  const rounds = openNetworks(services).map((network) => new Round(services, network, deadline));
  const failed = new Set<string>();
  async function attempt(what: string, work: () => Promise<unknown>): Promise<void> {
    if (!(await tryTo(what, work))) failed.add(what);
  }
  const grace = deadline + 3 * SECOND;
  const removeGone = (): Promise<void> =>
    attempt("remove replies that are gone", () => handleGoneReplies(services, grace));

  // Also before reading, which could otherwise take all the time and calls of every run.
  await removeGone();
  await mapConcurrent(rounds, (round) =>
    attempt(`read the replies on ${round.network.name}`, () => readNetwork(round)),
  );
  await removeGone();
  // What the moderators are not told of now stays in the outbox.
  const saved = rounds.flatMap((round) => round.saved);
  const options = { deadline: grace, concurrency: 1 };
  await mapConcurrent(saved, (one) => publishOrNotify(services, one), options);
  return [...failed];
}

async function readNetwork(round: Round): Promise<void> {
  const followed = await followedOn(round);
  try {
    await findAnnouncements(round, followed);
    for (const announcement of dueNow(followed.announcements)) {
      if (!round.mayGoOn()) break;
      const failures = round.failureCount;
      const reading = await round.attempt(() =>
        readConversation(round, announcement, followed.announcements),
      );
      Object.assign(announcement, afterReading(announcement, reading));
      announcement.hasFailed = round.failureCount > failures || undefined;
    }
  } finally {
    await saveFollowed(round, followed);
  }
  round.throwIfFailed();
}
