import * as v from "valibot";
import { mapSome } from "../../base/concurrency.ts";
import { digest } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { DAY } from "../../base/time.ts";
import { isTakenDown } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";
import { Records, stamp, type Sweep } from "../../store/records.ts";
import { submissions } from "../../store/submissions.ts";

/*
 * A browser keeps one secret, and makes a ticket for each comment. The form carries only a hash of
 * the secret, since a host's form service may keep it, and the store has only a hash of that.
 */

export interface Proof {
  reader: string;
  ticket: string;
}

/** Words that came with a ticket. */
export interface Sending {
  proof: Proof;
  sent: Submission;
}

export function proofInForm(field: unknown): Proof | undefined {
  const [, hash, ticket] = /^([\da-f]{64}) ([\w-]{16,40})$/.exec(textOf(field)) ?? [];
  return hash && ticket ? { reader: digest(hash), ticket } : undefined;
}

export function proofFromSecret(secret: string, ticket: string): Proof {
  return { reader: digest(digest(secret, 64)), ticket };
}

const TicketSchema = v.object({
  /** All that came with it, edits too. The last one has the latest words. */
  ids: v.array(v.string()),
  /** When those words were sent, and a hash of them. */
  sentAt: v.number(),
  words: v.optional(v.string()),
  /** Nothing that was sent before this time is taken any more, and nothing at all if none had come. */
  deletedAt: v.optional(v.number()),
});
type Ticket = v.InferOutput<typeof TicketSchema>;

/** It does not say what was sent or when, so any form that comes with it counts as a repeat. */
const Format2 = v.pipe(
  v.object({ submission: v.optional(v.string()) }),
  v.transform(({ submission }): Ticket => {
    return submission ? { ids: [submission], sentAt: 0 } : { ids: [], sentAt: 0, deletedAt: 1 };
  }),
);

const tickets = new Records("tickets/", v.union([TicketSchema, Format2]));
/** An index, by age, of the tickets that were deleted before anything came with them. */
const unused = new Records("unused-tickets/", v.object({}));
const NEW: Ticket = { ids: [], sentAt: 0 };

const nameOf = ({ reader, ticket }: Proof): string => digest(`${reader} ${ticket}`);

function wordsOf({ ticket }: Proof, sent: Submission): string {
  const { name, email, url, parent, notify, markdown } = sent;
  return digest(JSON.stringify([ticket, name, email, url, parent, notify, markdown]));
}

/** The comment that a ticket stands for, and whether these words are a repeat or have been overtaken. */
export async function lookUp(
  store: Store,
  proof: Proof,
  sent?: Submission,
): Promise<{ comment?: Submission; isRepeat?: boolean }> {
  const { ids, words, sentAt } = (await tickets.get(store, nameOf(proof))) ?? NEW;
  const found = await mapSome(ids, (id) => submissions.get(store, id));
  const comments = found.filter((one) => one && !one.replaces);
  const live = comments.findLast((one) => one?.status === "waiting" || one?.status === "approved");
  const comment = live ?? comments.at(-1);
  // If storing the latest words was cut short, their repeat has to finish that.
  if (!sent || !found.at(-1)) return { comment };
  // A comment that was sent twice has two tickets, and may have been changed through the other.
  const changedAt = (comment && !isTakenDown(comment) && comment.changedAt) || 0;
  const goesBack = sentAt < changedAt && changedAt < sent.sentAt;
  const isSame = words === wordsOf(proof, sent) && !goesBack;
  return { comment, isRepeat: !words || isSame || sent.sentAt < sentAt };
}

/** Before the words are stored under `id`, so that a deletion finds them. False if it has come first. */
export async function noteSending(
  store: Store,
  id: string,
  { proof, sent }: Sending,
): Promise<boolean> {
  const { changed } = await tickets.update(store, nameOf(proof), (ticket = NEW) => {
    const { ids, deletedAt } = ticket;
    if (deletedAt && (ids.length === 0 || sent.sentAt <= deletedAt)) return undefined;
    const others = ids.filter((other) => other !== id);
    if (sent.sentAt < ticket.sentAt)
      return { ...ticket, ids: ids.includes(id) ? ids : [id, ...others] };
    return { ...ticket, ids: [...others, id], sentAt: sent.sentAt, words: wordsOf(proof, sent) };
  });
  return changed;
}

/** Gives the ids of all that has come with the ticket. */
export async function noteDeletion(store: Store, proof: Proof): Promise<string[]> {
  const [name, deletedAt] = [nameOf(proof), Date.now()];
  if (!(await tickets.get(store, name))) await unused.set(store, `${stamp(deletedAt)}-${name}`, {});
  const { value } = await tickets.update(store, name, (ticket = NEW) => ({ ...ticket, deletedAt }));
  return value?.ids ?? [];
}

/** A form whose event never came is picked up for a week. */
export async function forgetUnusedTickets({ store }: Services, sweep: Sweep): Promise<void> {
  await unused.deleteOlderThan(store, 8 * DAY, sweep, async (name) => {
    if ((await tickets.get(store, name))?.ids.length === 0) await tickets.delete(store, name);
  });
}
