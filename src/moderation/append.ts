import { addEntries, type NewEntry, type Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { publish, type Published, type ThreadChange } from "../publishing/change-thread.ts";
import { readerEntry } from "./public-fields.ts";
import { NotYet } from "./record-decision.ts";
import type { Claimed } from "./vet-approval.ts";

/** The claimed comments of one post. */
export type Batch = [Claimed, ...Claimed[]];

/** Puts claimed comments, and the author's answers to them, into their threads with one commit. */
export async function append(
  services: Services,
  batches: Batch[],
  until: number,
  moreToCome: boolean,
): Promise<Published> {
  if (moreToCome && Date.now() > until) throw new NotYet("Time ran out before its turn.");
  const threads = batches.map((batch): ThreadChange => {
    const [{ claim, firstRead }] = batch;
    const entries = batch.flatMap(({ approved, answer }) =>
      [readerEntry(approved), answer ?? []].flat(),
    );
    return {
      path: claim.path,
      file: claim.file,
      changes: entries.map(({ id }) => ({ id, commentId: id })),
      apply: (thread) => addEntries(thread, withRealParents(entries, thread)),
      firstRead: () => firstRead ?? services.repository.read(claim.file),
    };
  });
  const ids = threads.flatMap(({ changes }) => changes.map(({ id }) => id));
  const subject = `Add ${ids.length > 1 ? `${ids.length} comments` : `comment ${ids.join()}`}`;
  return publish(services, { subject, threads, until, moreToCome });
}

/** A reader can send anything as `parent`. */
function withRealParents(entries: NewEntry[], thread: Thread): NewEntry[] {
  return entries.map((entry) =>
    entry.isAuthorReply || thread.entries.has(entry.parent ?? "")
      ? entry
      : { ...entry, parent: undefined },
  );
}
