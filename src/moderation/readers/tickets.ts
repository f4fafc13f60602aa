import * as v from "valibot";
import { digest } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { Records } from "../../ports/records.ts";
import type { Store } from "../../ports/store.ts";

/*
 * A browser keeps one secret, and makes a ticket for each comment. The form carries only a hash of
 * the secret, since a host's form service may keep it, and the store has only a hash of that.
 */

export interface Proof {
  reader: string;
  ticket: string;
}

export function proofInForm(field: unknown): Proof | undefined {
  const [, hash, ticket] = /^([\da-f]{64}) ([\w-]{16,40})$/.exec(textOf(field)) ?? [];
  return hash && ticket ? { reader: digest(hash), ticket } : undefined;
}

export function proofFromSecret(secret: string, ticket: string): Proof {
  return { reader: digest(digest(secret, 64)), ticket };
}

const TicketSchema = v.object({
  /** None, if the comment was deleted before it arrived. */
  submission: v.optional(v.string()),
});
export type Ticket = v.InferOutput<typeof TicketSchema>;

const tickets = new Records("tickets/", TicketSchema);
const nameOf = ({ reader, ticket }: Proof): string => digest(`${reader} ${ticket}`);

export function ticketOf(store: Store, proof: Proof): Promise<Ticket | undefined> {
  return tickets.get(store, nameOf(proof));
}

/** The first to come decides what a ticket stands for. Gives what it does. */
export async function issueTicket(store: Store, proof: Proof, wanted: Ticket): Promise<Ticket> {
  return (
    (await tickets.update(store, nameOf(proof), (first) => (first ? undefined : wanted))).value ??
    wanted
  );
}
