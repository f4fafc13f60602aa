import { withKeys } from "../comments/edit-entry.ts";
import { commentIdOf, isIn, type Submission } from "../comments/submission.ts";
import { addEntries, commentIdFrom, type NewEntry, type Thread } from "../comments/thread.ts";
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
    const approved = batch.map((one) => one.approved);
    const edits = approved.filter(({ replaces }) => replaces);
    const entries = [
      ...approved.filter(({ replaces }) => !replaces).map(readerEntry),
      ...batch.flatMap(({ answer }) => answer ?? []),
    ];
    return {
      path: claim.path,
      file: claim.file,
      changes: [
        ...entries.map(({ id }) => ({ id, commentId: id })),
        ...edits.map((edit) => ({ id: commentIdFrom(edit.id), commentId: commentIdOf(edit) })),
      ],
      apply: (thread) =>
        edits.reduce(withEdit, addEntries(thread, withRealParents(entries, thread))),
      firstRead: () => firstRead ?? services.repository.read(claim.file),
    };
  });
  const ids = threads.flatMap(({ changes }) => changes.map(({ commentId }) => commentId));
  const verb = batches.flat().every(({ approved }) => approved.replaces) ? "Edit" : "Add";
  const subject = `${verb} ${ids.length > 1 ? `${ids.length} comments` : `comment ${ids.join()}`}`;
  return publish(services, { subject, threads, until, moreToCome });
}

/** A comment that has been removed meanwhile stays removed. */
function withEdit(thread: Thread, edit: Submission): Thread {
  const { id, date, name, url, comment, markdown } = readerEntry(edit);
  const entry = thread.entries.get(id);
  if (!entry || entry.deleted === true || isIn(thread, edit)) return thread;
  return withKeys(thread, id, { name, url, comment, markdown, edited: date });
}

/** A reader can send anything as `parent`. */
function withRealParents(entries: NewEntry[], thread: Thread): NewEntry[] {
  return entries.map((entry) =>
    entry.isAuthorReply || thread.entries.has(entry.parent ?? "")
      ? entry
      : { ...entry, parent: undefined },
  );
}
