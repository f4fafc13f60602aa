import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf, Retryable, tryTo } from "../base/problem.ts";
import { cleanLine, plural, shorten } from "../base/text.ts";
import { DAY, HOUR, MINUTE } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import { Records } from "../store/records.ts";
import { channelsOf, type Channel } from "./channels.ts";
import { outbox, parseItemName } from "./outbox-items.ts";

/* A channel (mail or a webhook) cannot report its own failure, so failures are stored to be shown elsewhere. */

const FailureSchema = v.object({
  cause: v.string(),
  at: v.number(),
  /** The name of the outbox item (a queued notice) that failed. */
  item: v.string(),
  /** When the failure will have lasted long enough to be reported on the other channels. */
  alertAt: v.number(),
});
/** The latest failure of each channel, and of mail to readers, until a notice gets through again. */
const failures = new Records("failures", FailureSchema);

/** A channel's failure is stored under its index. Mail to readers has no `channel`, and uses this name. */
const READERS = "readers";

/** The hourly run sends the notices that a rate limit held back. A notice this old has missed two runs. */
const OVERDUE = 3 * HOUR;
const NO_HOURLY_RUN =
  "The hourly run sends them, and has not done so for hours. Look in your host's log for its errors.";

export interface Undelivered {
  channel: Channel;
  /** How many notices are waiting. Zero if the last one failed and has since become obsolete. */
  count: number;
  cause: string;
  alertAt: number;
}

/** Stores a failure, and never throws. A `Retryable` is a routine request to pause, so its alert waits. */
export async function recordFailure(
  store: Store,
  channel: Channel | undefined,
  item: string,
  error: unknown,
): Promise<void> {
  const cause = shorten(cleanLine(messageOf(error)), 700);
  const at = Date.now();
  const alertAt = at + (error instanceof Retryable ? HOUR : 0);
  await tryTo("note that a notice failed", () =>
    failures.update(store, String(channel?.index ?? READERS), (earlier) => {
      return { cause, at, item, alertAt: Math.min(alertAt, earlier?.alertAt ?? alertAt) };
    }),
  );
}

/** Clears a failure, unless its item still waits: the server may be refusing just that item. Never throws. */
export async function clearFailure(store: Store, channel: Channel | undefined): Promise<void> {
  const name = String(channel?.index ?? READERS);
  await tryTo("note that a notice got through", async () => {
    const failure = await failures.get(store, name);
    if (failure && !(await outbox.get(store, failure.item))) await failures.delete(store, name);
  });
}

/** Lists the channels that have a stored failure, or a notice that is overdue. */
export async function findUndelivered({ store, settings }: Services): Promise<Undelivered[]> {
  const channels = channelsOf(settings);
  const [itemNames, failureByChannel] = await Promise.all([
    outbox.names(store),
    mapConcurrent(channels, ({ index }) => failures.get(store, String(index))),
  ]);
  const items = itemNames.map((name) => parseItemName(name, settings));
  return channels.flatMap((channel) => {
    const queuedItems = items.filter((item) => item.channel?.index === channel.index);
    const isOverdue = queuedItems.some(({ time }) => time < Date.now() - OVERDUE);
    const [failure, count] = [failureByChannel[channel.index], queuedItems.length];
    if (failure) return { channel, count, cause: withAge(failure), alertAt: failure.alertAt };
    return isOverdue ? { channel, count, cause: NO_HOURLY_RUN, alertAt: Infinity } : [];
  });
}

/** Says why the last mail to a reader failed, during the week in which such a mail is retried. */
export async function findReadersFailure(store: Store): Promise<string | undefined> {
  const failure = await failures.get(store, READERS);
  return failure && failure.at > Date.now() - 7 * DAY ? withAge(failure) : undefined;
}

/** Words a failure with its age, since the owner may have mended the cause in the meantime. */
function withAge({ cause, at }: { cause: string; at: number }): string {
  const minutes = Math.ceil((Date.now() - at) / MINUTE) || 1;
  const age = minutes < 120 ? plural(minutes, "minute") : plural(Math.round(minutes / 60), "hour");
  return `At the last try, ${age} ago: ${cause}`;
}

export function describeUndelivered({ channel, count, cause }: Undelivered): string {
  const way = `by ${channel.name.toLowerCase()}`;
  return count > 0
    ? `${plural(count, "notice")} ${way} ${count === 1 ? "is" : "are"} undelivered. ${cause}`
    : `The last notice ${way} was undelivered. ${cause}`;
}
