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
 * How a reader can edit and delete a comment with no account. Their browser keeps one secret, and
 * makes a random ticket for each comment. The form carries the ticket and only a hash of the
 * secret, since a host's form service may keep it, and the store has only a hash of that.
 */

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
  /** Nothing that was sent before this time is taken any more, and nothing at all if none had come. */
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

/** The comment that a ticket stands for, and whether `sent` repeats its text or is older than that. */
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
  // If storing the latest text was cut short, its repeat has to finish that.
  if (!sent || !found.at(-1)) return { comment };
  // A comment that was sent twice has two tickets, and may have been changed through the other.
  const changedAt = (comment && !isTakenDown(comment) && comment.changedAt) || 0;
  const undoesThatChange = sentAt < changedAt && changedAt < sent.sentAt;
  const isSame = words === hashOfFields(proof, sent) && !undoesThatChange;
  return { comment, isRepeat: !words || isSame || sent.sentAt < sentAt };
}

/** Before the submission is stored under `id`, so that a deletion finds it. False if one has come first. */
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

/** Gives the ids of all that has come with the ticket. */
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
