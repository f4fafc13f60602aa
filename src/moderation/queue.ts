import * as v from "valibot";
import { inGroupsOf, mapConcurrent, STORE_CONCURRENCY } from "../base/concurrency.ts";
import { MINUTE } from "../base/time.ts";
import { erased, TEXT_RETENTION } from "../comments/life-cycle.ts";
import { postHash } from "../comments/posts.ts";
import type { Status, Submission } from "../comments/submission.ts";
import type { Store } from "../ports/services.ts";
import { Records, sortableTime, type Sweep } from "../store/records.ts";
import { submissions } from "../store/submissions.ts";

/**
 * The index by which the moderator's pages list submissions of any status. A key is
 * <status>/<time>-<post>-<id>, so sorting and filtering need not load submissions. It is written before its
 * submission changes, so a crash can leave a stale key, but never a missing one.
 */
export const queue = new Records("queue", v.object({ markedAt: v.number() }));

/** A restored submission gets a new key, so that a late deletion of its old key cannot remove it from the index. */
export function queueKeyOf({ status, decision, sentAt, path, id, restoredAt }: Submission): string {
  const suffix = restoredAt ? `${restoredAt}-${id}` : id;
  return `${status}/${sortableTime(decision?.at ?? sentAt)}-${postHash(path)}-${suffix}`;
}

export function addToQueue(store: Store, submission: Submission): Promise<void> {
  return queue.set(store, queueKeyOf(submission), { markedAt: Date.now() });
}

/** The keys with that status, oldest first, between two times. */
export async function queueKeys(
  store: Store,
  status: Status,
  from = 0,
  to = Infinity,
): Promise<string[]> {
  const keys = await queue.names(store, `${status}/`);
  return keys.filter((key) => timeIn(key) >= from && timeIn(key) <= to);
}

function idIn(key: string): string {
  return key.slice(key.lastIndexOf("-") + 1);
}

/** For a waiting submission the time when it was sent, and otherwise the time when it was decided. */
function timeIn(key: string): number {
  return Number.parseInt(key.slice(key.indexOf("/") + 1));
}

export function postHashIn(key: string): string {
  return key.split("-")[1] ?? "";
}

export async function loadQueued(
  store: Store,
  keys: string[],
  deadline?: number,
): Promise<Submission[]> {
  const found = await mapConcurrent(keys, (key) => loadIfCurrent(store, key), {
    deadline,
    concurrency: STORE_CONCURRENCY,
  });
  return found.filter((submission) => submission !== undefined);
}

/** The oldest waiting submission other than `excludedId`, and how many wait. Some keys may be stale. */
export async function nextWaiting(
  store: Store,
  excludedId: string,
): Promise<{ id: string; count: number } | undefined> {
  const keys = (await queueKeys(store, "waiting")).filter((key) => !key.endsWith(excludedId));
  for (const [index, key] of keys.slice(0, 5).entries()) {
    const submission = await loadIfCurrent(store, key);
    if (submission) return { id: submission.id, count: keys.length - index };
  }
  return undefined;
}

/** The submission behind a key, unless the key is stale. */
async function loadIfCurrent(store: Store, key: string): Promise<Submission | undefined> {
  const submission = await submissions.get(store, idIn(key));
  return submission && queueKeyOf(submission) === key ? submission : undefined;
}

async function loadOrDeleteKey(store: Store, key: string): Promise<Submission | undefined> {
  const submission = await loadIfCurrent(store, key);
  if (submission) return submission;
  // A new key may have been written just before its submission, so only an old one is deleted.
  const markedAt = (await queue.get(store, key))?.markedAt ?? Infinity;
  if (markedAt < Date.now() - 5 * MINUTE) await queue.delete(store, key);
  return undefined;
}

/** Deletes the stale keys that a crash left behind, from the oldest on, until a group of three has none. */
export async function deleteStaleKeys(store: Store, sweep: Sweep): Promise<void> {
  for (const keys of inGroupsOf(3, await queueKeys(store, "waiting"))) {
    const found = await mapConcurrent(keys, (key) => loadOrDeleteKey(store, key), sweep);
    if (found.every(Boolean)) return;
  }
}

/** Erases the text of submissions that are past their retention, and takes them out of the index. */
export async function eraseOldTexts(store: Store, sweep: Sweep): Promise<void> {
  for (const [status, retention] of Object.entries(TEXT_RETENTION)) {
    const old = await queue.olderThan(store, retention, sweep, `${status}/`);
    await mapConcurrent(old, (key) => eraseText(store, key), sweep);
  }
}

async function eraseText(store: Store, key: string): Promise<void> {
  const submission = await loadOrDeleteKey(store, key);
  if (!submission) return;
  await submissions.update(store, submission.id, (latest) =>
    latest && queueKeyOf(latest) === key ? erased(latest) : undefined,
  );
  await queue.delete(store, key);
}

export async function idsOf(store: Store, status: Status): Promise<Set<string>> {
  return new Set((await queueKeys(store, status)).map(idIn));
}
