import * as v from "valibot";
import { mapSome } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { tryTo } from "../base/report.ts";
import { DAY, HOUR, MINUTE } from "../base/time.ts";
import { Records } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { isForReader, type Letter, LetterSchema, noticeOf } from "./pending-letter.ts";
import { type Notice, sendNotice } from "./send-notice.ts";

const outbox = new Records("outbox/", LetterSchema);
const sent = new Records("sent/", v.object({}));
const quota = new Records("quota/", v.object({ times: v.array(v.number()) }));
const DIGEST_SIZE = 200;

export async function putInOutbox(store: Store, letter: Letter): Promise<void> {
  await outbox.create(store, letter.name, letter);
}

/**
 * Never throws: a letter that does not go now stays in the outbox. Tells if it was held back.
 * `email` is the commenter's address, for a mail about a comment whose decision has erased it.
 */
export async function deliver(services: Services, name: string, email?: string): Promise<boolean> {
  let overQuota = false;
  await sendOnce(services, [name], async ([notice]) => {
    if (notice?.kind !== "submission") return notice;
    overQuota = !(await takeTurn(services.store, "mails", services.settings.mailsPerHour, HOUR));
    const { submission } = notice;
    return overQuota ? undefined : { ...notice, submission: { email, ...submission } };
  });
  return overQuota;
}

/** Sends what could not go at once. */
export async function emptyOutbox(services: Services, until: number): Promise<void> {
  const due = await outbox.names(services.store);
  const forModerators = due.filter((name) => !isForReader(name));
  await Promise.all([
    mapSome(due.filter(isForReader), (name) => deliver(services, name), until),
    sendToModerators(services, forModerators, until),
  ]);
}

/** One by one while the quota lasts, and the rest as a digest. */
async function sendToModerators(services: Services, due: string[], until: number): Promise<void> {
  const { store } = services;
  for (let name = due[0]; name && Date.now() < until; name = due[0]) {
    if (await deliver(services, name)) break;
    due.shift();
  }
  // A little under an hour, since scheduled runs do not start on the second.
  if (due.length > 0 && (await takeTurn(store, "digests", 1, 50 * MINUTE))) {
    await sendOnce(services, due.slice(0, DIGEST_SIZE), (notices) => ({
      kind: "digest",
      submissions: notices.flatMap((notice) => ("submission" in notice ? notice.submission : [])),
      more: Math.max(0, due.length - DIGEST_SIZE),
    }));
  }
}

export async function forgetSent({ store }: Services, until: number): Promise<void> {
  await sent.deleteBefore(store, Date.now() - 30 * DAY, until);
}

type Compose = (notices: Notice[]) => Promise<Notice | undefined> | Notice;

/** Makes one mail of these letters, leaving out any that someone else has sent or is sending. */
async function sendOnce(services: Services, names: string[], compose: Compose): Promise<void> {
  const { store } = services;
  await tryTo("send mail (it will be tried again)", async () => {
    const taken = (await mapSome(names, (name) => take(services, name))).flat();
    if (taken.length === 0) return;
    let done = false;
    try {
      const notice = await compose(taken.map(({ notice }) => notice));
      if (notice) await sendNotice(services, notice);
      done = notice !== undefined;
    } finally {
      await mapSome(taken, ({ letter }) => (done ? retire(store, letter) : release(store, letter)));
    }
  });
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

async function takeTurn(
  store: Store,
  name: string,
  turns: number,
  period: number,
): Promise<boolean> {
  const { changed } = await quota.update(store, name, (taken) => {
    const times = taken?.times.filter((time) => time > Date.now() - period) ?? [];
    // The fraction tells two turns in one millisecond apart.
    return times.length < turns ? { times: [...times, Date.now() + Math.random()] } : undefined;
  });
  return changed;
}
