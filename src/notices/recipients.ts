import { domainToASCII } from "node:url";
import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import type { Store } from "../ports/services.ts";
import { KINDS } from "../store/kinds.ts";
import { Index, Records, type Sweep } from "../store/records.ts";

/*
 * Anyone can type anyone's email address into the comment form. These records limit the mails that a stranger
 * can get that way, and remember who has unsubscribed. A "mailbox" is the hash of a normalised address.
 */

const MAX_UNANSWERED = 3;
const REQUEST_LIFETIME = KINDS.requestsByAge.kept;

/** The confirmation mails that a mailbox has been sent since it last confirmed a subscription. */
const requests = new Records(
  "requests",
  v.object({ sent: v.array(v.object({ commentId: v.string(), at: v.number() })) }),
);
const requestsByAge = new Index("requestsByAge");

/** When a mailbox has unsubscribed, or allowed mail again. Earlier releases did not note the time. */
const ChoiceSchema = v.object({ at: v.optional(v.number(), 0) });
export const optOuts = new Records("optOuts", ChoiceSchema);
export const optIns = new Records("optIns", ChoiceSchema);

/** Hashes an email address so that its usual variants match: capitals, a `+tag`, and Gmail's dots. */
export function mailboxOf(email: string): string {
  const [local = "", typedDomain = ""] = email.toLowerCase().split("@");
  const [user = ""] = local.split("+");
  const domain = domainToASCII(typedDomain) || typedDomain;
  const isGmail = domain === "gmail.com" || domain === "googlemail.com";
  return hashOf(isGmail ? `${user.replaceAll(".", "")}@gmail.com` : `${user}@${domain}`);
}

/** Whether a confirmation mail may be sent for this comment. If so, the mail is counted. Safe to repeat. */
export async function mayAskToConfirm(
  store: Store,
  email: string,
  commentId: string,
): Promise<boolean> {
  const [mailbox, at] = [mailboxOf(email), Date.now()];
  if (await hasOptedOut(store, mailbox)) return false;
  await requestsByAge.addNow(store, mailbox);
  const isThisMail = (request: { commentId: string }): boolean => request.commentId === commentId;
  const { sent } = await requests.updateOr(store, mailbox, { sent: [] }, (record) => {
    const recent = record.sent.filter((request) => request.at > at - REQUEST_LIFETIME);
    const mayAdd = recent.length < MAX_UNANSWERED && !recent.some(isThisMail);
    return mayAdd ? { sent: [...recent, { commentId, at }] } : record;
  });
  return sent.some(isThisMail);
}

export function resetRequests(store: Store, email: string): Promise<void> {
  return requests.delete(store, mailboxOf(email));
}

export async function forgetOldRequests(store: Store, sweep: Sweep): Promise<void> {
  await requestsByAge.deleteExpired(store, sweep, async (mailbox) => {
    const { sent = [] } = (await requests.get(store, mailbox)) ?? {};
    if (sent.every(({ at }) => at < sweep.now - REQUEST_LIFETIME))
      await requests.delete(store, mailbox);
  });
}

export function optOut(store: Store, mailbox: string): Promise<void> {
  return optOuts.set(store, mailbox, { at: Date.now() });
}

export async function hasOptedOut(store: Store, mailbox: string): Promise<boolean> {
  return (await optOuts.get(store, mailbox)) !== undefined;
}

export async function optIn(store: Store, mailbox: string): Promise<void> {
  if (!(await hasOptedOut(store, mailbox))) return;
  await requests.delete(store, mailbox);
  await optIns.set(store, mailbox, { at: Date.now() });
  await optOuts.delete(store, mailbox);
}

/*
 * A subscription is erased when its comment is removed, or if nobody confirms it. The unsubscribe link in a
 * mail already sent must still work, so the link's recipient is kept for a while, as hashes only.
 */

/** The query parameters of a link in a reader's mail. */
export interface LinkSecret {
  commentId: string;
  key: string;
}

const RecipientSchema = v.object({
  /** A hash of the email address in lower case, by which subscriptions in older formats are indexed. */
  address: v.string(),
  /** A hash that is the same for all spellings of the address. */
  mailbox: v.string(),
  isCommentGone: v.optional(v.boolean()),
});
export type Recipient = v.InferOutput<typeof RecipientSchema>;

const mailLinks = new Records("mailLinks", RecipientSchema);
const mailLinksByAge = new Index("mailLinksByAge");

const nameOf = ({ commentId, key }: LinkSecret): string => hashOf(`${commentId} ${key}`);

export function recipientAt(email: string): Recipient {
  return { address: hashOf(email.toLowerCase()), mailbox: mailboxOf(email) };
}

export async function keepLink(store: Store, link: LinkSecret, to: Recipient): Promise<void> {
  await mailLinksByAge.addNow(store, nameOf(link));
  await mailLinks.set(store, nameOf(link), to);
}

export function recipientOfLink(store: Store, link: LinkSecret): Promise<Recipient | undefined> {
  return mailLinks.get(store, nameOf(link));
}

/** Deletes expired links. An unsubscribed mailbox keeps its links another year, as only they can undo that. */
export async function forgetOldLinks(store: Store, sweep: Sweep): Promise<void> {
  await mailLinksByAge.deleteExpired(store, sweep, async (name) => {
    const recipient = await mailLinks.get(store, name);
    if (recipient && (await hasOptedOut(store, recipient.mailbox)))
      await mailLinksByAge.addNow(store, name);
    else await mailLinks.delete(store, name);
  });
}
