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
  /** When the latest text was sent. `words` is a hash of its form, and is missing in an older format. */
  sentAt: v.number(),
  words: v.optional(v.string()),
  /** When its writer deleted it. Forms sent before then are refused. If none had come by then, all are refused. */
  deletedAt: v.optional(v.number()),
});
type Ticket = v.InferOutput<typeof TicketSchema>;

const tickets = new Records("tickets", TicketSchema);
/** An index, by age, of the tickets that were deleted before anything came with them. */
const unusedTickets = new Index("unusedTickets");
const EMPTY: Ticket = { ids: [], sentAt: 0 };

const nameOf = ({ reader, ticket }: Proof): string => hashOf(`${reader} ${ticket}`);

function hashOfFields({ ticket }: Proof, sent: Submission): string {
  const { name, email, url, parent, notify, markdown } = sent;
  return hashOf(JSON.stringify([ticket, name, email, url, parent, notify, markdown]));
}

/** Finds the comment that a ticket stands for. `isRepeat` means that `sent` has the latest text, or an older one. */
export async function findByTicket(
  store: Store,
  proof: Proof,
  sent?: Submission,
): Promise<{ comment?: Submission; isRepeat?: boolean }> {
  const ticket = (await tickets.get(store, nameOf(proof))) ?? EMPTY;
  const commentsAndEdits = await mapConcurrent(ticket.ids, (id) => submissions.get(store, id));
  const comments = commentsAndEdits.filter((one) => one !== undefined && !one.replaces);
  const active = comments.filter((one) => one?.status === "waiting" || one?.status === "approved");
  const comment = active.at(-1) ?? comments.at(-1);
  // If the latest submission is missing, storing it was interrupted. So this is no repeat, and must be stored.
  if (!sent || !commentsAndEdits.at(-1)) return { comment };
  // A comment sent twice has two tickets. After an edit through the other one, this one's text is no repeat.
  const editedAt = comment && !isTakenDown(comment) ? (comment.changedAt ?? 0) : 0;
  const wasEditedInBetween = ticket.sentAt < editedAt && editedAt < sent.sentAt;
  const isSameText = ticket.words === hashOfFields(proof, sent) && !wasEditedInBetween;
  return { comment, isRepeat: !ticket.words || isSameText || sent.sentAt < ticket.sentAt };
}

/** Adds `id` to the ticket, before that submission is stored. Returns false if the writer has deleted it already. */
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
