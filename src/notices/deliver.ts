import { mapConcurrent, STORE_CONCURRENCY } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import {
  logError,
  PartlyDelivered,
  Postponed,
  Retryable,
  unlessPostponed,
} from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import { consume, type RateLimit } from "../store/rate-limit.ts";
import { Index } from "../store/records.ts";
import { isPaused, pause, rateLimitOf, type Channel } from "./channels.ts";
import { mailForModerators } from "./moderator-mails.ts";
import type { Notice, Senders } from "./notice-types.ts";
import {
  noticeOf,
  outbox,
  parseItemName,
  type OutboxItem,
  type Prefetched,
} from "./outbox-items.ts";
import { mailForReader } from "./reply-mails.ts";
import { clearFailure, recordFailure } from "./undelivered.ts";
import { payloadOf } from "./webhook-payloads.ts";

/*
 * Sends the notices (mails and webhook messages) that wait in the outbox. A channel is one way of reaching the
 * moderators. Each item is leased before it is sent, so that two runs never send the same item.
 */

export const sentNotices = new Index("sent");

/** "held" means that a rate limit or a pause keeps the item in the outbox. A skipped item counts as "done". */
type DeliveryResult = "done" | "held" | "failed";

export async function putInOutbox(store: Store, item: OutboxItem): Promise<void> {
  await outbox.create(store, item.name, item);
}

/** Sends the outbox item with this name. Never throws. */
export function deliver(
  services: Services,
  name: string,
  prefetched?: Prefetched,
): Promise<DeliveryResult> {
  return sendAsOne(services, [name], (first) => first, prefetched).catch(logFailure);
}

/** Sends one channel's items as a single digest. `more` is how many others wait. Never throws. */
export function deliverDigest(
  services: Services,
  names: string[],
  more: number,
): Promise<DeliveryResult> {
  return sendAsOne(services, names, (...notices) => {
    const submissions = notices.flatMap((one) => ("submission" in one ? one.submission : []));
    return { kind: "digest", submissions, more };
  }).catch(logFailure);
}

/** Combines the items into one notice and sends it. Skips any item that another run has sent or is sending. */
async function sendAsOne(
  services: Services,
  names: string[],
  combine: (...notices: [Notice, ...Notice[]]) => Notice,
  prefetched?: Prefetched,
): Promise<DeliveryResult> {
  const { store, settings } = services;
  const { channel } = parseItemName(names[0] ?? "", settings);
  if (channel && (await isPaused(store, channel))) return "held";
  const options = { concurrency: STORE_CONCURRENCY };
  const attempts = await mapConcurrent(names, (name) => lease(services, name, prefetched), options);
  const leases = attempts.filter((attempt) => attempt !== undefined);
  const [first, ...others] = leases;
  if (!first) return "done";
  const endLeases = (wasSent: boolean): Promise<unknown> =>
    mapConcurrent(leases, ({ item }) => (wasSent ? markSent : release)(store, item), options);

  let result: DeliveryResult;
  try {
    const notice = combine(first.notice, ...others.map(({ notice }) => notice));
    // No rate limit applies to a reader's mail, or to the rare questions to the owner.
    const isQuestion = notice.kind === "gone" || notice.kind === "lost";
    const limit = channel && !isQuestion ? rateLimitOf(channel, notice.kind, settings) : undefined;
    result = await sendWithinLimit(services, notice, channel, limit);
  } catch (error) {
    await recordFailure(store, channel, first.item.name, error);
    const hasReachedSome = error instanceof PartlyDelivered;
    if (hasReachedSome) logError("could not mail every moderator", error);
    await endLeases(hasReachedSome);
    return hasReachedSome ? "done" : logFailure(error);
  }
  await endLeases(result === "done");
  if (result === "done") await clearFailure(store, channel);
  return result;
}

/** Sends a notice if the rate limit allows. A notice that fails to go is not counted against the limit. */
export async function sendWithinLimit(
  services: Services,
  notice: Notice,
  channel: Channel | undefined,
  limit: RateLimit | undefined,
): Promise<"done" | "held"> {
  const { refusedUntil, refund } = await consume(services.store, ...(limit ? [limit] : []));
  if (refusedUntil) return "held";
  try {
    await sendNotice(services, notice, channel);
    return "done";
  } catch (error) {
    if (!(error instanceof PartlyDelivered)) await refund();
    if (error instanceof Postponed) return "held";
    if (channel && error instanceof Retryable)
      await pause(services.store, channel, error.retryAfter);
    throw error;
  }
}

/** Leases an item and builds its notice. Returns undefined if the item is not to be sent now. */
async function lease(
  services: Services,
  name: string,
  prefetched?: Prefetched,
): Promise<{ item: OutboxItem; notice: Notice } | undefined> {
  const { store } = services;
  const { value: item, changed: isOurs } = await outbox.update(store, name, withNewLease);
  if (!item || !isOurs) return undefined;
  const wasSent = await sentNotices.get(store, name);
  const notice = wasSent ? "obsolete" : await unlessPostponed(noticeOf(services, item, prefetched));
  if (typeof notice === "object") return { item, notice };
  await (notice === "obsolete" ? outbox.delete(store, name) : release(store, item));
  return undefined;
}

/** Returns the item with a lease of two minutes, or undefined if it is missing or another run has leased it. */
function withNewLease(item: OutboxItem | undefined): OutboxItem | undefined {
  if (!item || (item.lease?.until ?? 0) >= Date.now()) return undefined;
  return { ...item, lease: { id: randomId(), until: Date.now() + 2 * MINUTE } };
}

async function markSent(store: Store, { name }: OutboxItem): Promise<void> {
  await sentNotices.add(store, name);
  await outbox.delete(store, name);
}

function release(store: Store, item: OutboxItem): Promise<void> {
  return outbox.set(store, item.name, { ...item, lease: undefined });
}

function logFailure(error: unknown): DeliveryResult {
  logError("could not send a notice (it will be tried again)", error);
  return "failed";
}

/** Sends a notice at once, and throws on failure. A reader's notice goes by mail, whatever the channel. */
export async function sendNotice(
  services: Senders,
  notice: Notice,
  channel?: Channel,
): Promise<void> {
  if ("subscription" in notice) await services.mailer.send(await mailForReader(services, notice));
  else if (channel?.webhook) await services.webhook(channel.webhook, payloadOf(services, notice));
  else await services.mailer.send(mailForModerators(services, notice));
}
