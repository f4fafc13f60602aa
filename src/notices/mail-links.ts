import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import type { Store } from "../ports/services.ts";
import { KINDS } from "../store/kinds.ts";
import { Index, Records, type Sweep } from "../store/records.ts";
import { hasOptedOut, mailboxOf } from "./mailbox-limits.ts";

/*
 * A mail outlives its subscription, which ends with its comment or if nobody confirms it. Its link
 * must still unsubscribe, so the link's recipient is kept for a while, by hashes alone.
 */

/** What a link in a reader's mail carries. */
export interface LinkSecret {
  commentId: string;
  key: string;
}

const RecipientSchema = v.object({
  /** A hash of the address as it was typed, by which its subscriptions are found. */
  address: v.string(),
  /** A hash that is the same for all spellings of the address. */
  mailbox: v.string(),
  isCommentGone: v.optional(v.boolean()),
});
export type Recipient = v.InferOutput<typeof RecipientSchema>;

const mailLinks = new Records(KINDS.mailLinks, RecipientSchema);
const mailLinksByAge = new Index(KINDS.mailLinksByAge);

const nameOf = ({ commentId, key }: LinkSecret): string => hashOf(`${commentId} ${key}`);

export function recipientAt(email: string): Recipient {
  return { address: hashOf(email.toLowerCase()), mailbox: mailboxOf(email) };
}

export async function keepLink(
  store: Store,
  link: LinkSecret,
  recipient: Recipient,
): Promise<void> {
  await mailLinksByAge.addNow(store, nameOf(link));
  await mailLinks.set(store, nameOf(link), recipient);
}

export function recipientOfLink(store: Store, link: LinkSecret): Promise<Recipient | undefined> {
  return mailLinks.get(store, nameOf(link));
}

/** Those of a mailbox that has unsubscribed are kept another year, since only they can take that back. */
export async function forgetOldLinks(store: Store, sweep: Sweep): Promise<void> {
  await mailLinksByAge.deleteExpired(store, sweep, async (name) => {
    const recipient = await mailLinks.get(store, name);
    if (recipient && (await hasOptedOut(store, recipient.mailbox)))
      await mailLinksByAge.addNow(store, name);
    else await mailLinks.delete(store, name);
  });
}
