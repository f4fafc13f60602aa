import { MANY, mapSome } from "../base/concurrency.ts";
import { groupBy } from "../base/maps.ts";
import { SECOND } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { CallBudget, CALLS_PER_THREAD } from "../publishing/call-budget.ts";
import { alertOtherChannels } from "./alerts.ts";
import { deliver, deliverDigest } from "./deliver.ts";
import { channelOf, isAboutGone, outbox, submissionIn } from "./outbox-items.ts";

const DIGEST_SIZE = 200;

/** Sends what could not go at once. Each channel goes by itself, and so do the readers' mails. */
export async function emptyOutbox(
  services: Services,
  until: number,
  waitingIds: () => Promise<Set<string>>,
): Promise<void> {
  const due = await outbox.names(services.store);
  if (due.length === 0) return;
  const waiting = await waitingIds();
  const byChannel = [...groupBy(due, (name) => channelOf(name, services.settings)?.index)];
  await mapSome(byChannel, async ([channel, names]) => {
    const sending = { ...services, calls: services.calls.shareAmong(byChannel.length) };
    if (channel === undefined) await sendToReaders(sending, names, until);
    else await sendToModerators(sending, names, waiting, until);
  });
  await alertOtherChannels(services);
}

/** Each takes a look at its thread and then the sending, and neither is of use without the other. */
async function sendToReaders(services: Services, names: string[], until: number): Promise<void> {
  const affordable = names.filter(() => services.calls.spend(CALLS_PER_THREAD + 1));
  const paidFor = { ...services, calls: new CallBudget() };
  await mapSome(affordable, (name) => deliver(paidFor, name), until);
}

/** After a flood most letters are about what no longer waits, so the others come first. */
async function sendToModerators(
  services: Services,
  names: string[],
  waitingIds: Set<string>,
  until: number,
): Promise<void> {
  // Single notices get half of the calls, so that there are some left for a digest.
  const half = (): Services => ({ ...services, calls: services.calls.shareAmong(2) });
  const [singly, together] = [half(), half()];
  const waiting = names.filter((name) => waitingIds.has(submissionIn(name)));
  const decided = names.filter((name) => !waitingIds.has(submissionIn(name)) && !isAboutGone(name));
  // A digest has no place for this.
  await mapSome(names.filter(isAboutGone), (name) => deliver(singly, name));

  const rest = await sendOneByOne(singly, waiting, until - 5 * SECOND);
  if (!rest) return;
  if (rest.length > 0) await sendDigest(together, [...rest, ...decided], rest.length);
  // Of these, only what a rule has published is still news.
  const fates = await mapSome(decided, (name) => deliver(singly, name), until, MANY);
  const held = decided.filter((_, index) => fates[index] === "held");
  if (held.length > 0) await sendDigest(together, held, held.length);
}

/** Gives the letters for which there was no room or no time, or nothing if the channel is down. */
async function sendOneByOne(
  services: Services,
  names: string[],
  until: number,
): Promise<string[] | undefined> {
  let failures = 0;
  for (const [index, name] of names.entries()) {
    const fate = Date.now() < until ? await deliver(services, name) : "held";
    if (fate === "held") return names.slice(index);
    // One letter may be at fault, but three are a sign of the channel.
    if (fate === "failed" && ++failures === 3) return undefined;
  }
  return [];
}

async function sendDigest(services: Services, names: string[], count: number): Promise<void> {
  await deliverDigest(services, names.slice(0, DIGEST_SIZE), Math.max(0, count - DIGEST_SIZE));
}
