import { DAY, MINUTE } from "../comments/dates.ts";
import { mapSome } from "./effort.ts";
import { stamp } from "./records.ts";
import type { Services, Store } from "./services.ts";
import { markOf, queue, type Status, type Submission, submissions } from "./submissions.ts";

/** How long a decided submission keeps its text. */
export const TEXT_KEPT = 7 * DAY;

/** The submission behind a mark, unless the mark is out of date. */
export async function follow(store: Store, name: string): Promise<Submission | undefined> {
  const submission = await submissions.get(store, name.slice(name.lastIndexOf("-") + 1));
  if (submission && markOf(submission) === name) return submission;
  // A young mark may be just ahead of its submission.
  const markedAt = (await queue.get(store, name))?.markedAt ?? Infinity;
  if (markedAt < Date.now() - 5 * MINUTE) await queue.delete(store, name);
  return undefined;
}

/** Leaves only what an old link needs to say what was decided. */
export async function eraseOldTexts({ store }: Services, until: number): Promise<void> {
  const decided: Status[] = ["rejected", "approved"];
  for (const status of decided) {
    const limit = `${status}/${stamp(Date.now() - TEXT_KEPT)}`;
    const old = (await queue.names(store, `${status}/`)).filter((name) => name < limit);
    await mapSome(old, (name) => erase(store, name), until);
  }
}

async function erase(store: Store, name: string): Promise<void> {
  const submission = await follow(store, name);
  if (!submission) return;
  await submissions.update(store, submission.id, (latest) => {
    if (!latest || markOf(latest) !== name) return undefined;
    const { id, status, sentAt, post, decision } = latest;
    const blank = { name: "", markdown: "", html: "", notify: false, notes: [], claims: [] };
    return { ...blank, id, status, sentAt, path: post?.path ?? "", post, decision };
  });
  await queue.delete(store, name);
}
