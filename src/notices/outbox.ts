import * as v from "valibot";
import { MANY, mapSome } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { groupBy } from "../base/maps.ts";
import { tryTo } from "../base/report.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../base/time.ts";
import { takeTurn, type Allowance, type GiveBack } from "../ports/quota.ts";
import { Records, type Sweep } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import {
  isForReader,
  LetterSchema,
  noticeOf,
  submissionIn,
  type Letter,
} from "./pending-letter.ts";
import { sendNotice, type Notice } from "./send-notice.ts";

const outbox = new Records("outbox/", LetterSchema);
const sent = new Records("sent/", v.object({}));
const DIGEST_SIZE = 200;

export async function putInOutbox(store: Store, letter: Letter): Promise<void> {
  await outbox.create(store, letter.name, letter);
}

/**
 * Never throws: a letter that does not go now stays in the outbox. Tells if the quota held it back.
 * `email` is the commenter's address, for a mail about a comment whose decision has erased it.
 */
export async function deliver(services: Services, name: string, email?: string): Promise<boolean> {
  const allowance = { name: "mails", turns: services.settings.mailsPerHour, period: HOUR };
  return sendOnce(services, [name], isForReader(name) ? undefined : allowance, (notice) =>
    notice.kind === "submission"
      ? { ...notice, submission: { email, ...notice.submission } }
      : notice,
  );
}

/** Sends what could not go at once. After a flood, most letters are about what no longer waits. */
export async function emptyOutbox(
  services: Services,
  until: number,
  waitingIds: () => Promise<Set<string>>,
): Promise<void> {
  const due = await outbox.names(services.store);
  const forModerators = due.filter((name) => !isForReader(name));
  const waiting = forModerators.length > 0 ? await waitingIds() : undefined;
  const groups = groupBy(forModerators, (name) => waiting?.has(submissionIn(name)));
  await Promise.all([
    mapSome(due.filter(isForReader), (name) => deliver(services, name), until),
    sendToModerators(services, groups.get(true) ?? [], groups.get(false) ?? [], until),
  ]);
}

/** One by one while the quota lasts, and the rest as a digest. */
async function sendToModerators(
  services: Services,
  waiting: string[],
  decided: string[],
  until: number,
): Promise<void> {
  for (let name = waiting[0]; name && Date.now() < until - 5 * SECOND; name = waiting[0]) {
    if (await deliver(services, name)) break;
    waiting.shift();
  }
  if (waiting.length > 0) await sendDigest(services, [...waiting, ...decided], waiting.length);
  // Of these, only what a rule has published is still news.
  const held = await mapSome(
    decided,
    async (name) => ((await deliver(services, name)) ? name : []),
    until,
    MANY,
  );
  await sendDigest(services, held.flat(), held.flat().length);
}

async function sendDigest(services: Services, names: string[], count: number): Promise<void> {
  // A little under an hour, since scheduled runs do not start on the second.
  const allowance = { name: "digests", turns: 1, period: 50 * MINUTE };
  await sendOnce(services, names.slice(0, DIGEST_SIZE), allowance, (...notices) => ({
    kind: "digest",
    submissions: notices.flatMap((notice) => ("submission" in notice ? notice.submission : [])),
    more: Math.max(0, count - DIGEST_SIZE),
  }));
}

export async function forgetSent({ store }: Services, sweep: Sweep): Promise<void> {
  await sent.deleteOlderThan(store, 30 * DAY, sweep);
}

/**
 * Makes one mail of these letters, leaving out any that someone else has sent or is sending. Tells
 * if the allowance held it back. A mail that fails uses none of that.
 */
async function sendOnce(
  services: Services,
  names: string[],
  allowance: Allowance | undefined,
  compose: (...notices: [Notice, ...Notice[]]) => Notice,
): Promise<boolean> {
  const { store } = services;
  let isHeld = false;
  await tryTo("send mail (it will be tried again)", async () => {
    const taken = (await mapSome(names, (name) => take(services, name), Infinity, MANY)).flat();
    const [first, ...others] = taken.map(({ notice }) => notice);
    if (!first) return;
    let isSent = false;
    let giveBack: GiveBack | undefined;
    try {
      giveBack = allowance && (await takeTurn(store, allowance));
      isHeld = allowance !== undefined && !giveBack;
      if (isHeld) return;
      await sendNotice(services, compose(first, ...others));
      isSent = true;
    } finally {
      await mapSome(
        taken,
        ({ letter }) => (isSent ? retire : release)(store, letter),
        Infinity,
        MANY,
      );
      if (!isSent) await giveBack?.();
    }
  });
  return isHeld;
}

async function take(
  services: Services,
  name: string,
): Promise<{ letter: Letter; notice: Notice }[]> {
  const { store } = services;
  const { value: letter, changed } = await outbox.update(store, name, (letter) =>
    letter && (letter.lease?.until ?? 0) < Date.now()
      ? { ...letter, lease: { id: randomId(), until: Date.now() + 2 * MINUTE } }
      : undefined,
  );
  if (!letter || !changed) return [];
  const notice = (await sent.get(store, name)) ? "void" : await noticeOf(store, letter);
  if (typeof notice === "object") return [{ letter, notice }];
  await (notice === "void" ? outbox.delete(store, name) : release(store, letter));
  return [];
}

async function retire(store: Store, { name }: Letter): Promise<void> {
  await sent.set(store, name, {});
  await outbox.delete(store, name);
}

function release(store: Store, letter: Letter): Promise<void> {
  return outbox.set(store, letter.name, { ...letter, lease: undefined });
}
