import * as v from "valibot";
import { mapConcurrent } from "../../base/concurrency.ts";
import { hashOf } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { isTakenDown } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Store } from "../../ports/services.ts";
import { Index, Records, type Sweep } from "../../store/records.ts";
import { submissions } from "../../store/submissions.ts";

/*
 * How a reader can edit and delete a comment with no account. Their browser keeps one secret, and makes a
 * random name, the ticket, for each comment. The form carries the ticket and only a hash of the secret,
 * since a host's form service may keep the form. The store has only a hash of that hash.
 */

/** Shows that a comment is somebody's own. `reader` is their secret, hashed twice. */
export interface Proof {
  reader: string;
  ticket: string;
}

/** A form that came with a ticket. `sent` is the submission made from it, which is not stored yet. */
export interface TicketedForm {
  proof: Proof;
  sent: Submission;
}

export function proofInForm(field: unknown): Proof | undefined {
  const [, hash, ticket] = /^([\da-f]{64}) ([\w-]{16,40})$/.exec(textOf(field)) ?? [];
  return hash && ticket ? { reader: hashOf(hash), ticket } : undefined;
}

export function proofFromSecret(secret: string, ticket: string): Proof {
  return { reader: hashOf(hashOf(secret, 64)), ticket };
}

const TicketSchema = v.object({
  /** The submissions that came with the ticket, edits too. The last one has the latest text. */
  ids: v.array(v.string()),
  /** When the latest text was sent, and a hash of the fields that it came with. */
  sentAt: v.number(),
  words: v.optional(v.string()),
  /** When its writer deleted the comment. Forms sent earlier are refused. If none had arrived yet, all are. */
  deletedAt: v.optional(v.number()),
});
type Ticket = v.InferOutput<typeof TicketSchema>;

export const tickets = new Records("tickets", TicketSchema);
/** An index, by age, of the tickets that were deleted before anything came with them. */
const unusedTickets = new Index("unusedTickets");
const EMPTY: Ticket = { ids: [], sentAt: 0 };

const nameOf = ({ reader, ticket }: Proof): string => hashOf(`${reader} ${ticket}`);

function hashOfFields({ ticket }: Proof, sent: Submission): string {
  const { name, email, url, parent, notify, markdown } = sent;
  return hashOf(JSON.stringify([ticket, name, email, url, parent, notify, markdown]));
}

/** Finds the comment that a ticket stands for. `isRepeat` means that `sent` brings nothing new, and can be ignored. */
export async function findByTicket(
  store: Store,
  proof: Proof,
  sent?: Submission,
): Promise<{ comment?: Submission; isRepeat?: boolean }> {
  const record = (await tickets.get(store, nameOf(proof))) ?? EMPTY;
  const commentsAndEdits = await mapConcurrent(record.ids, (id) => submissions.get(store, id));
  const comments = commentsAndEdits.filter((one) => one !== undefined && !one.replaces);
  const active = comments.filter((one) => one?.status === "waiting" || one?.status === "approved");
  const comment = active.at(-1) ?? comments.at(-1);
  // If the latest submission is missing, storing it was interrupted. So this is no repeat, and must be stored.
  if (!sent || !commentsAndEdits.at(-1)) return { comment };
  // An older format kept no hash to compare with, so there every further form counts as a repeat.
  if (!record.words || sent.sentAt < record.sentAt) return { comment, isRepeat: true };
  const hasSameFields = record.words === hashOfFields(proof, sent);
  return { comment, isRepeat: hasSameFields && !wasEditedBetween(comment, record, sent) };
}

/**
 * A form that is sent again after a reload has a new ticket, and is merged into the first comment. That can then
 * be edited through either ticket. If it was, the other ticket's old text is no repeat: it undoes the edit.
 */
function wasEditedBetween(
  comment: Submission | undefined,
  first: Ticket,
  then: Submission,
): boolean {
  // On a deleted comment, `changedAt` is the time of the deletion.
  if (!comment?.changedAt || isTakenDown(comment)) return false;
  return first.sentAt < comment.changedAt && comment.changedAt < then.sentAt;
}

/** Adds `id` to the ticket, before that submission is stored. False if the writer has deleted the comment. */
export async function recordOnTicket(
  store: Store,
  id: string,
  { proof, sent }: TicketedForm,
): Promise<boolean> {
  const { changed } = await tickets.update(store, nameOf(proof), (ticket = EMPTY) => {
    const { ids, deletedAt } = ticket;
    if (deletedAt && (ids.length === 0 || sent.sentAt <= deletedAt)) return undefined;
    // A form that arrives after a newer one goes first, so that the last id still has the latest text.
    const isLate = sent.sentAt < ticket.sentAt;
    if (isLate) return { ...ticket, ids: ids.includes(id) ? ids : [id, ...ids] };
    const others = ids.filter((other) => other !== id);
    const words = hashOfFields(proof, sent);
    return { ...ticket, ids: [...others, id], sentAt: sent.sentAt, words };
  });
  return changed;
}

/** Marks the ticket as deleted, and returns the ids of all submissions that came with it. */
export async function recordDeletion(store: Store, proof: Proof): Promise<string[]> {
  const [name, deletedAt] = [nameOf(proof), Date.now()];
  if (!(await tickets.get(store, name))) await unusedTickets.addNow(store, name);
  const { value } = await tickets.update(store, name, (old = EMPTY) => ({ ...old, deletedAt }));
  return value?.ids ?? [];
}

export async function forgetUnusedTickets(store: Store, sweep: Sweep): Promise<void> {
  await unusedTickets.deleteExpired(store, sweep, async (name) => {
    if ((await tickets.get(store, name))?.ids.length === 0) await tickets.delete(store, name);
  });
}
