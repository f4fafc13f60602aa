import * as v from "valibot";
import { mapSome } from "../base/concurrency.ts";
import { digest, randomId, sameSecret } from "../base/ids.ts";
import { DAY } from "../base/time.ts";
import { PostSchema, type Post } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { Records, stamp, type Sweep } from "../store/records.ts";
import { keepLink, recipientAt, type LinkSecret, type Recipient } from "./mail-links.ts";
import { mailboxOf, mayAskToConfirm, noteConfirmed, optOut } from "./mailbox-limits.ts";

/** A reader's wish to hear of replies to one comment. */
const SubscriptionSchema = v.object({
  commentId: v.string(),
  post: PostSchema,
  email: v.string(),
  /** In the links of the reader's mails. */
  key: v.string(),
  confirmed: v.boolean(),
});
export type Subscription = v.InferOutput<typeof SubscriptionSchema>;

const subscriptions = new Records("subscriptions/", SubscriptionSchema);
/** Indexes, by address and by age. Each is written before what it points to. */
const byAddress = new Records("subscribers/", v.object({}));
const unconfirmed = new Records("unconfirmed/", v.object({}));

const nameOf = (commentId: string): string => digest(commentId);

/** Formats 1 to 3 indexed a subscription by its address as it was typed, and not by its mailbox. */
const foldersOf = ({ mailbox, address }: Recipient): string[] => [...new Set([mailbox, address])];

export function subscriptionTo(store: Store, commentId: string): Promise<Subscription | undefined> {
  return subscriptions.get(store, nameOf(commentId));
}

/** False, and keeps nothing, if the address may not be asked to confirm. */
export async function subscribe(
  store: Store,
  wish: { commentId: string; post: Post; email: string },
): Promise<boolean> {
  if (!(await mayAskToConfirm(store, wish.email, wish.commentId))) return false;
  const name = nameOf(wish.commentId);
  await Promise.all([
    byAddress.set(store, `${mailboxOf(wish.email)}/${name}`, {}),
    unconfirmed.set(store, `${stamp(Date.now())}-${name}`, {}),
  ]);
  await subscriptions.create(store, name, { ...wish, key: randomId(), confirmed: false });
  return true;
}

/** The subscription behind a mail's link. */
export async function subscriptionWith(
  store: Store,
  { commentId, key }: LinkSecret,
): Promise<Subscription | undefined> {
  const subscription = await subscriptionTo(store, commentId);
  return subscription && sameSecret(key, subscription.key) ? subscription : undefined;
}

export async function confirm(store: Store, { commentId, email }: Subscription): Promise<void> {
  const { changed } = await subscriptions.update(store, nameOf(commentId), (latest) =>
    latest?.confirmed === false ? { ...latest, confirmed: true } : undefined,
  );
  if (changed) await noteConfirmed(store, email);
}

/** Erases every subscription that the address has, and keeps it from getting another. Safe to repeat. */
export async function unsubscribe(store: Store, recipient: Recipient): Promise<void> {
  await optOut(store, recipient.mailbox);
  const indexed = await mapSome(foldersOf(recipient), (one) => byAddress.names(store, `${one}/`));
  await mapSome(indexed.flat(), async (indexName) => {
    const subscription = await subscriptions.get(store, indexName.split("/")[1] ?? "");
    await (subscription ? erase(store, subscription) : byAddress.delete(store, indexName));
  });
}

/** For a comment that has been removed. */
export async function endSubscriptionTo(store: Store, commentId: string): Promise<void> {
  const subscription = await subscriptionTo(store, commentId);
  if (subscription) await erase(store, subscription, { isCommentGone: true });
}

export async function eraseUnconfirmed({ store }: Services, sweep: Sweep): Promise<void> {
  await unconfirmed.deleteOlderThan(store, 7 * DAY, sweep, async (name) => {
    const subscription = await subscriptions.get(store, name);
    if (subscription?.confirmed === false) await erase(store, subscription);
  });
}

async function erase(
  store: Store,
  { commentId, key, email }: Subscription,
  { isCommentGone = false } = {},
): Promise<void> {
  const [recipient, name] = [recipientAt(email), nameOf(commentId)];
  await keepLink(store, { commentId, key }, { ...recipient, isCommentGone });
  await subscriptions.delete(store, name);
  await mapSome(foldersOf(recipient), (folder) => byAddress.delete(store, `${folder}/${name}`));
}
