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

/** What shows that a comment is somebody's own: the hash of their secret, and the comment's ticket. */
export interface Proof {
  reader: string;
  ticket: string;
}

export interface Ticketed {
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
  /** The submissions that came with it, edits too. The last one has the latest text. */
  ids: v.array(v.string()),
  /** When that text was sent, and a hash of it. */
  sentAt: v.number(),
  words: v.optional(v.string()),
  /** When its writer deleted it. Forms sent before then are refused. If none had come by then, all are refused. */
  deletedAt: v.optional(v.number()),
});
type Ticket = v.InferOutput<typeof TicketSchema>;

const tickets = new Records("tickets", TicketSchema);
/** An index, by age, of the tickets that were deleted before anything came with them. */
const unused = new Index("unusedTickets");
const NEW: Ticket = { ids: [], sentAt: 0 };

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
  const { ids, words, sentAt } = (await tickets.get(store, nameOf(proof))) ?? NEW;
  const found = await mapConcurrent(ids, (id) => submissions.get(store, id));
  const comments = found.filter((one) => one && !one.replaces);
  const live = comments.findLast((one) => one?.status === "waiting" || one?.status === "approved");
  const comment = live ?? comments.at(-1);
  // If the latest submission is missing, storing it was interrupted. So this is no repeat, and must be stored.
  if (!sent || !found.at(-1)) return { comment };
  // A comment that was sent twice has two tickets. After an edit through the other one, the old words are news again.
  const changedAt = (comment && !isTakenDown(comment) && comment.changedAt) || 0;
  const undoesThatChange = sentAt < changedAt && changedAt < sent.sentAt;
  const isSame = words === hashOfFields(proof, sent) && !undoesThatChange;
  return { comment, isRepeat: !words || isSame || sent.sentAt < sentAt };
}

/** Adds `id` to the ticket, before that submission is stored. Returns false if the writer has deleted it already. */
export async function recordOnTicket(
  store: Store,
  id: string,
  { proof, sent }: Ticketed,
): Promise<boolean> {
  const { changed } = await tickets.update(store, nameOf(proof), (ticket = NEW) => {
    const { ids, deletedAt } = ticket;
    if (deletedAt && (ids.length === 0 || sent.sentAt <= deletedAt)) return undefined;
    const others = ids.filter((other) => other !== id);
    if (sent.sentAt < ticket.sentAt)
      return { ...ticket, ids: ids.includes(id) ? ids : [id, ...others] };
    const words = hashOfFields(proof, sent);
    return { ...ticket, ids: [...others, id], sentAt: sent.sentAt, words };
  });
  return changed;
}

/** Marks the ticket as deleted, and returns the ids of all submissions that came with it. */
export async function recordDeletion(store: Store, proof: Proof): Promise<string[]> {
  const [name, deletedAt] = [nameOf(proof), Date.now()];
  if (!(await tickets.get(store, name))) await unused.addNow(store, name);
  const { value } = await tickets.update(store, name, (ticket = NEW) => ({ ...ticket, deletedAt }));
  return value?.ids ?? [];
}

export async function forgetUnusedTickets(store: Store, sweep: Sweep): Promise<void> {
  await unused.deleteExpired(store, sweep, async (name) => {
    if ((await tickets.get(store, name))?.ids.length === 0) await tickets.delete(store, name);
  });
}
