import { mapConcurrent, STORE_CONCURRENCY } from "../base/concurrency.ts";
import { groupBy } from "../base/maps.ts";
import { tryTo } from "../base/problem.ts";
import { DAY, SECOND } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { concurrencyFor, withShareOfCalls } from "../publishing/call-budget.ts";
import { siteLimit } from "../store/rate-limit.ts";
import { channelsOf, isPaused } from "./channels.ts";
import { deliver, deliverDigest, sendWithinLimit } from "./deliver.ts";
import type { Alert } from "./notice-types.ts";
import { GONE, LOST, outbox, parseItemName } from "./outbox-items.ts";
import { describeUndelivered, findUndelivered } from "./undelivered.ts";

const DIGEST_SIZE = 200;

/** Sends the notices left in the outbox. A channel is one way to reach the moderators: mail, or a webhook. */
export async function flushOutbox(
  services: Services,
  deadline: number,
  readWaitingIds: () => Promise<Set<string>>,
): Promise<void> {
  const { store, settings } = services;
  const itemNames = await outbox.names(store);
  if (itemNames.length === 0) return;
  const waitingIds = await readWaitingIds();
  // Each channel's items are sent as a separate group. Mails to readers have no channel, and are one more group.
  const groups = [...groupBy(itemNames, (name) => parseItemName(name, settings).channel?.index)];
  await mapConcurrent(groups, async ([channel, names]) => {
    // Where a host limits outgoing calls, each group gets an equal share of them.
    const share = withShareOfCalls(services, groups.length);
    if (channel !== undefined) return sendToModerators(share, names, waitingIds, deadline);
    const concurrency = concurrencyFor(services);
    await mapConcurrent(names, (name) => deliver(share, name), { deadline, concurrency });
  });
  await alertOtherChannels(services);
}

/** Sends one channel's items one by one as far as its rate limit allows, and the rest as a digest. */
async function sendToModerators(
  services: Services,
  names: string[],
  waitingIds: Set<string>,
  deadline: number,
): Promise<void> {
  const [forSingles, forDigests] = [withShareOfCalls(services, 2), withShareOfCalls(services, 2)];
  const byKind = groupBy(names, (name) => {
    const { subject } = parseItemName(name, services.settings);
    if (subject === GONE || subject === LOST) return "question";
    return waitingIds.has(subject) ? "waiting" : "decided";
  });
  // A question to the owner is about no one comment, and cannot be part of a digest.
  await mapConcurrent(byKind.get("question") ?? [], (name) => deliver(forSingles, name));

  // Waiting comments come first, since after a flood of spam most items are about comments already decided.
  const [waiting = [], decided = []] = [byKind.get("waiting"), byKind.get("decided")];
  const unsent = await sendOneByOne(forSingles, waiting, deadline - 5 * SECOND);
  if (unsent === "channelDown") return;
  if (unsent.length > 0) await sendDigest(forDigests, [...unsent, ...decided], unsent.length);
  // Of the decided comments, only those that a rule published are sent. `deliver` discards the others.
  const options = { deadline, concurrency: STORE_CONCURRENCY };
  const results = await mapConcurrent(decided, (name) => deliver(forSingles, name), options);
  const held = decided.filter((_, index) => results[index] === "held");
  if (held.length > 0) await sendDigest(forDigests, held, held.length);
}

/** Sends items until the rate limit or the deadline holds one back. Returns that item and all after it. */
async function sendOneByOne(
  services: Services,
  names: string[],
  deadline: number,
): Promise<string[] | "channelDown"> {
  let failures = 0;
  for (const [index, name] of names.entries()) {
    const result = Date.now() < deadline ? await deliver(services, name) : "held";
    if (result === "held") return names.slice(index);
    // One failure may be the item's fault, but three suggest that the channel is down.
    if (result === "failed" && ++failures === 3) return "channelDown";
  }
  return [];
}

/** Sends as many items as fit one digest, which also says how many of `count` comments did not fit. */
async function sendDigest(services: Services, names: string[], count: number): Promise<void> {
  await deliverDigest(services, names.slice(0, DIGEST_SIZE), Math.max(0, count - DIGEST_SIZE));
}

/** Once a day, reports on each channel which of the other channels cannot deliver their notices. */
async function alertOtherChannels(services: Services): Promise<void> {
  const channels = channelsOf(services.settings);
  if (channels.length < 2) return;
  const backlogs = await findUndelivered(services);
  const failing = backlogs.filter(({ count, alertAt }) => count > 0 && alertAt <= Date.now());
  await mapConcurrent(channels, async (channel) => {
    const others = failing.filter((one) => one.channel.index !== channel.index);
    const text = others.map(describeUndelivered).join("\n");
    if (text) await alertDaily(services, { kind: "undelivered", text }, [channel]);
  });
}

/** Tells the moderators of a lasting fault. Each channel gets one such notice of a kind in a day. Never throws. */
export async function alertDaily(
  services: Services,
  notice: Alert,
  channels = channelsOf(services.settings),
): Promise<void> {
  const name = notice.kind === "undelivered" ? "alerts" : notice.kind;
  await mapConcurrent(channels, (channel) =>
    tryTo("tell of a fault", async () => {
      const daily = siteLimit(`${name}-${channel.index}`, { max: 1, period: DAY });
      if (!(await isPaused(services.store, channel)))
        await sendWithinLimit(services, notice, channel, daily);
    }),
  );
}
