import * as v from "valibot";
import { MANY, mapSome } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { tryTo } from "../base/report.ts";
import { DAY, MINUTE } from "../base/time.ts";
import { takeTurn, type GiveBack } from "../ports/quota.ts";
import { Records, type Sweep } from "../ports/records.ts";
import { Conflict } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { allowanceOf, channelsOf, isPaused, pause } from "./channels.ts";
import { channelIn, isForReader, LetterSchema, noticeOf, type Letter } from "./pending-letter.ts";
import { sendNotice, type Notice } from "./send-notice.ts";

export const outbox = new Records("outbox/", LetterSchema);
const sent = new Records("sent/", v.object({}));
/** A letter is held by the quota, or by a service that has asked for a pause. */
type Fate = "done" | "held" | "failed";

export async function putInOutbox(store: Store, letter: Letter): Promise<void> {
  await outbox.create(store, letter.name, letter);
}

/**
 * Never throws: a letter that does not go now stays in the outbox.
 * `email` is the commenter's address, for a mail about a comment whose decision has erased it.
 */
export async function deliver(services: Services, name: string, email?: string): Promise<Fate> {
  return sendOnce(services, [name], "mails", (notice) =>
    notice.kind === "submission"
      ? { ...notice, submission: { email, ...notice.submission } }
      : notice,
  );
}

export async function forgetSent({ store }: Services, sweep: Sweep): Promise<void> {
  await sent.deleteOlderThan(store, 30 * DAY, sweep);
}

/**
 * Makes one notice of these letters, which are all for one channel, leaving out any that someone else has sent or is sending. One that fails uses none of the quota.
 */
export async function sendOnce(
  services: Services,
  names: string[],
  kind: "mails" | "digests",
  compose: (...notices: [Notice, ...Notice[]]) => Notice,
): Promise<Fate> {
  const { store, settings } = services;
  const [name = ""] = names;
  const channel = isForReader(name) ? undefined : channelsOf(settings)[channelIn(name)];
  const allowance = channel && allowanceOf(kind, channel, settings);
  let fate: Fate = "done";
  const isDone = await tryTo("send a notice (it will be tried again)", async () => {
    if (channel && (await isPaused(store, channel))) fate = "held";
    if (fate === "held") return;
    const taken = (await mapSome(names, (name) => take(services, name), Infinity, MANY)).flat();
    const [first, ...others] = taken.map(({ notice }) => notice);
    if (!first) return;
    let isSent = false;
    let giveBack: GiveBack | undefined;
    try {
      giveBack = allowance && (await takeTurn(store, allowance));
      if (allowance && !giveBack) fate = "held";
      if (fate === "held") return;
      // What was for a channel that has since been taken away is dropped.
      if (channel ?? isForReader(name))
        await sendNotice(services, compose(first, ...others), channel);
      isSent = true;
    } catch (error) {
      if (channel && error instanceof Conflict) await pause(store, channel, error.waitAtLeast);
      throw error;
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
  return isDone ? fate : "failed";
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
