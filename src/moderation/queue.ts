import * as v from "valibot";
import { inGroupsOf, MANY, mapSome } from "../base/concurrency.ts";
import { MINUTE } from "../base/time.ts";
import { erased, TEXT_KEPT } from "../comments/life-cycle.ts";
import { postKey } from "../comments/posts.ts";
import type { Status, Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { Records, stamp, type Sweep } from "../store/records.ts";
import { submissions } from "../store/submissions.ts";

/**
 * An index of submissions, with all that sorting and filtering need in the keys. A mark is
 * written before its submission changes, so a crash can leave one too many but never one too few.
 */
export const queue = new Records("queue/", v.object({ markedAt: v.number() }));

/** A restored submission gets a new name, which the late tidying of its rejection cannot delete. */
export function markOf({ status, decision, sentAt, path, id, restoredAt }: Submission): string {
  const last = restoredAt ? `${restoredAt}-${id}` : id;
  return `${status}/${stamp(decision?.at ?? sentAt)}-${postKey(path)}-${last}`;
}

export function mark(store: Store, submission: Submission): Promise<void> {
  return queue.set(store, markOf(submission), { markedAt: Date.now() });
}

/** Oldest first, within a stretch of time. Reads no submission: a mark's name has the time and the post. */
export async function marksOf(
  store: Store,
  status: Status,
  from = 0,
  to = Infinity,
): Promise<string[]> {
  const marks = await queue.names(store, `${status}/`);
  return marks.filter((name) => timeIn(name) >= from && timeIn(name) <= to);
}

function idIn(mark: string): string {
  return mark.slice(mark.lastIndexOf("-") + 1);
}

/** When it was sent if it waits, and otherwise when it was decided. */
function timeIn(mark: string): number {
  return Number.parseInt(mark.slice(mark.indexOf("/") + 1));
}

export function postKeyIn(mark: string): string {
  return mark.split("-")[1] ?? "";
}

export async function followAll(
  store: Store,
  marks: string[],
  until?: number,
): Promise<Submission[]> {
  const found = await mapSome(marks, (name) => follow(store, name), until, MANY);
  return found.filter((submission) => submission !== undefined);
}

/** The oldest comment that waits, other than this one, and how many do. */
export async function nextWaiting(
  store: Store,
  other: string,
): Promise<{ id: string; count: number } | undefined> {
  const marks = (await marksOf(store, "waiting")).filter((name) => !name.endsWith(other));
  for (const [index, name] of marks.slice(0, 5).entries()) {
    const submission = await follow(store, name);
    if (submission) return { id: submission.id, count: marks.length - index };
  }
  return undefined;
}

/** The submission behind a mark, unless the mark is out of date. */
async function follow(store: Store, name: string): Promise<Submission | undefined> {
  const submission = await submissions.get(store, idIn(name));
  return submission && markOf(submission) === name ? submission : undefined;
}

/** Like `follow`, and deletes a mark that is out of date. */
async function followOrDelete(store: Store, name: string): Promise<Submission | undefined> {
  const submission = await follow(store, name);
  if (submission) return submission;
  // A young mark may be just ahead of its submission.
  const markedAt = (await queue.get(store, name))?.markedAt ?? Infinity;
  if (markedAt < Date.now() - 5 * MINUTE) await queue.delete(store, name);
  return undefined;
}

/** Deletes marks that a crash left behind, from the oldest on, until it meets only good ones. */
export async function tidyWaiting({ store }: Services, { until }: Sweep): Promise<void> {
  for (const marks of inGroupsOf(3, await marksOf(store, "waiting"))) {
    const found = await mapSome(marks, (name) => followOrDelete(store, name), until);
    if (found.every(Boolean)) return;
  }
}

export async function eraseOldTexts({ store }: Services, sweep: Sweep): Promise<void> {
  for (const [status, kept] of Object.entries(TEXT_KEPT)) {
    const old = await queue.olderThan(store, kept, sweep, `${status}/`);
    await mapSome(old, (name) => eraseText(store, name), sweep.until);
  }
}

async function eraseText(store: Store, name: string): Promise<void> {
  const submission = await followOrDelete(store, name);
  if (!submission) return;
  await submissions.update(store, submission.id, (latest) =>
    latest && markOf(latest) === name ? erased(latest) : undefined,
  );
  await queue.delete(store, name);
}

export async function idsOf(store: Store, status: Status): Promise<Set<string>> {
  return new Set((await marksOf(store, status)).map(idIn));
}
