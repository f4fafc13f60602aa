import * as v from "valibot";
import { MANY, mapSome } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { report } from "../base/report.ts";
import { MINUTE } from "../base/time.ts";
import { PartlyDelivered } from "../ports/notices.ts";
import { Conflict } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { takeTurn } from "../store/rate-limit.ts";
import { Records } from "../store/records.ts";
import { isPaused, limitOf, pause, type Channel } from "./channels.ts";
import { channelOf, noticeOf, outbox, type AtHand, type Letter } from "./outbox-items.ts";
import { sendNotice, type Notice } from "./send-notice.ts";
import { noteFailure, noteSuccess } from "./undelivered.ts";

export const sent = new Records("sent/", v.object({}));

/** A letter is held by a limit, or by a service that has asked for a pause. "done" leaves this sender nothing to do. */
type Fate = "done" | "held" | "failed";

interface Taken {
  letter: Letter;
  notice: Notice;
}

export async function putInOutbox(store: Store, letter: Letter): Promise<void> {
  await outbox.create(store, letter.name, letter);
}

/** Never throws: a letter that does not go now stays in the outbox. */
export function deliver(services: Services, name: string, atHand?: AtHand): Promise<Fate> {
  return sendAsOne(services, [name], (first) => first, atHand).catch(failed);
}

/** For the letters of one channel. `more` is how many wait beyond these. Never throws. */
export function deliverDigest(services: Services, names: string[], more: number): Promise<Fate> {
  return sendAsOne(services, names, (...notices) => {
    const submissions = notices.flatMap((one) => ("submission" in one ? one.submission : []));
    return { kind: "digest", submissions, more };
  }).catch(failed);
}

/** Makes one notice of these letters, leaving out any that someone else has sent or is sending. */
async function sendAsOne(
  services: Services,
  names: string[],
  combine: (...notices: [Notice, ...Notice[]]) => Notice,
  atHand?: AtHand,
): Promise<Fate> {
  const { store, settings } = services;
  const channel = channelOf(names[0] ?? "", settings);
  if (channel && (await isPaused(store, channel))) return "held";
  const tried = await mapSome(names, (name) => take(services, name, atHand), Infinity, MANY);
  const taken = tried.filter((one) => one !== undefined);
  const [first, ...others] = taken;
  if (!first) return "done";

  const finishAll = (finish: typeof retire): Promise<unknown> =>
    mapSome(taken, ({ letter }) => finish(store, letter), Infinity, MANY);
  let fate: Fate;
  try {
    const notice = combine(first.notice, ...others.map(({ notice }) => notice));
    fate = await sendWithinLimits(services, notice, channel);
  } catch (error) {
    await noteFailure(store, channel, first.letter.name, error);
    const hasReachedSome = error instanceof PartlyDelivered;
    if (hasReachedSome) report("could not mail every moderator", error);
    await finishAll(hasReachedSome ? retire : release);
    return hasReachedSome ? "done" : failed(error);
  }
  await finishAll(fate === "done" ? retire : release);
  if (fate === "done") await noteSuccess(store, channel);
  return fate;
}

/** A reader's mail has no quota, nor has the daily question. One that fails uses none of it. */
async function sendWithinLimits(
  services: Services,
  notice: Notice,
  channel?: Channel,
): Promise<Fate> {
  const { store, settings, calls } = services;
  const hasQuota = channel && notice.kind !== "gone";
  const limits = hasQuota ? [limitOf(channel, notice.kind === "digest", settings)] : [];
  const { refusedUntil, giveBack } = await takeTurn(store, ...limits);
  if (refusedUntil || !calls.spend()) {
    await giveBack();
    return "held";
  }
  try {
    await sendNotice(services, notice, channel);
    return "done";
  } catch (error) {
    if (!(error instanceof PartlyDelivered)) await giveBack();
    if (channel && error instanceof Conflict) await pause(store, channel, error.waitAtLeast);
    throw error;
  }
}

/** Leases a letter, so that nobody else sends it. Gives nothing if it is not to be sent now. */
async function take(services: Services, name: string, atHand?: AtHand): Promise<Taken | undefined> {
  const { store } = services;
  const { value: letter, changed } = await outbox.update(store, name, (letter) =>
    letter && (letter.lease?.until ?? 0) < Date.now()
      ? { ...letter, lease: { id: randomId(), until: Date.now() + 2 * MINUTE } }
      : undefined,
  );
  if (!letter || !changed) return undefined;
  const notice = (await sent.get(store, name)) ? "void" : await noticeOf(services, letter, atHand);
  if (typeof notice === "object") return { letter, notice };
  await (notice === "void" ? outbox.delete(store, name) : release(store, letter));
  return undefined;
}

async function retire(store: Store, { name }: Letter): Promise<void> {
  await sent.set(store, name, {});
  await outbox.delete(store, name);
}

function release(store: Store, letter: Letter): Promise<void> {
  return outbox.set(store, letter.name, { ...letter, lease: undefined });
}

function failed(error: unknown): Fate {
  report("could not send a notice (it will be tried again)", error);
  return "failed";
}
