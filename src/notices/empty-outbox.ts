import { MANY, mapSome } from "../base/concurrency.ts";
import { groupBy } from "../base/maps.ts";
import { SECOND } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { channelsOf } from "./channels.ts";
import { deliver, outbox, sendOnce } from "./outbox.ts";
import { channelIn, isForReader, submissionIn } from "./pending-letter.ts";

const DIGEST_SIZE = 200;

/** Sends what could not go at once. After a flood, most letters are about what no longer waits. */
export async function emptyOutbox(
  services: Services,
  until: number,
  waitingIds: () => Promise<Set<string>>,
): Promise<void> {
  const due = await outbox.names(services.store);
  const forModerators = due.filter((name) => !isForReader(name));
  const waiting = forModerators.length > 0 ? await waitingIds() : undefined;
  const byChannel = [...groupBy(forModerators, channelIn).values()].map((names) =>
    groupBy(names, (name) => waiting?.has(submissionIn(name))),
  );
  await Promise.all([
    mapSome(due.filter(isForReader), (name) => deliver(services, name), until),
    ...byChannel.map((groups) =>
      sendToModerators(services, groups.get(true) ?? [], groups.get(false) ?? [], until),
    ),
  ]);
}

/** One by one while the quota lasts, and the rest as a digest. */
async function sendToModerators(
  services: Services,
  waiting: string[],
  decided: string[],
  until: number,
): Promise<void> {
  const { host, settings } = services;
  // Where calls to the outside are rationed, the channels share them.
  let left = ((host.mostFiles ?? Infinity) * 2) / channelsOf(settings).length;
  let failures = 0;
  for (
    let name = waiting[0];
    name && left-- > 0 && Date.now() < until - 5 * SECOND;
    name = waiting[0]
  ) {
    const fate = await deliver(services, name);
    if (fate === "held") break;
    // One letter may be at fault, but three are a sign of the channel.
    if (fate === "failed" && ++failures === 3) return;
    waiting.shift();
  }
  if (waiting.length > 0) await sendDigest(services, [...waiting, ...decided], waiting.length);
  // Of these, only what a rule has published is still news.
  const held = await mapSome(
    decided,
    async (name) => ((await deliver(services, name)) === "held" ? name : []),
    until,
    MANY,
  );
  await sendDigest(services, held.flat(), held.flat().length);
}

async function sendDigest(services: Services, names: string[], count: number): Promise<void> {
  await sendOnce(services, names.slice(0, DIGEST_SIZE), "digests", (...notices) => ({
    kind: "digest",
    submissions: notices.flatMap((notice) => ("submission" in notice ? notice.submission : [])),
    more: Math.max(0, count - DIGEST_SIZE),
  }));
}
