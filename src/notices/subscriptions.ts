import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { hashOf, randomId, sameSecret } from "../base/ids.ts";
import { PostSchema, type Post } from "../comments/posts.ts";
import type { Store } from "../ports/services.ts";
import { subscriberFolders } from "../store/older-formats.ts";
import { Index, Records, type Sweep } from "../store/records.ts";
import * as recipients from "./recipients.ts";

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

const subscriptions = new Records("subscriptions", SubscriptionSchema);
/** Indexes, by address and by age. Each is written before what it points to. */
const byAddress = new Index("subscribers");
const unconfirmed = new Index("unconfirmed");

const nameOf = (commentId: string): string => hashOf(commentId);

export function subscriptionTo(store: Store, commentId: string): Promise<Subscription | undefined> {
  return subscriptions.get(store, nameOf(commentId));
}

/** False, and keeps nothing, if the address may not be asked to confirm. */
export async function subscribe(
  store: Store,
  wish: { commentId: string; post: Post; email: string },
): Promise<boolean> {
  if (!(await recipients.mayAskToConfirm(store, wish.email, wish.commentId))) return false;
  const name = nameOf(wish.commentId);
  await Promise.all([
    byAddress.add(store, `${recipients.mailboxOf(wish.email)}/${name}`),
    unconfirmed.addNow(store, name),
  ]);
  await subscriptions.create(store, name, { ...wish, key: randomId(), confirmed: false });
  return true;
}

/** The subscription behind a mail's link. */
export async function subscriptionWith(
  store: Store,
  { commentId, key }: recipients.LinkSecret,
): Promise<Subscription | undefined> {
  const subscription = await subscriptionTo(store, commentId);
  return subscription && sameSecret(key, subscription.key) ? subscription : undefined;
}

export async function confirm(store: Store, { commentId, email }: Subscription): Promise<void> {
  const { changed } = await subscriptions.update(store, nameOf(commentId), (latest) =>
    latest?.confirmed === false ? { ...latest, confirmed: true } : undefined,
  );
  if (changed) await recipients.resetRequests(store, email);
}

/** Erases every subscription that the address has, and keeps it from getting another. Safe to repeat. */
export async function unsubscribe(store: Store, recipient: recipients.Recipient): Promise<void> {
  await recipients.optOut(store, recipient.mailbox);
  const indexed = await mapConcurrent(subscriberFolders(recipient), (one) =>
    byAddress.names(store, `${one}/`),
  );
  await mapConcurrent(indexed.flat(), async (indexName) => {
    const subscription = await subscriptions.get(store, indexName.split("/")[1] ?? "");
    await (subscription ? erase(store, subscription) : byAddress.delete(store, indexName));
  });
}

/** For a comment that has been removed. */
export async function endSubscriptionTo(store: Store, commentId: string): Promise<void> {
  const subscription = await subscriptionTo(store, commentId);
  if (subscription) await erase(store, subscription, { isCommentGone: true });
}

export async function eraseUnconfirmed(store: Store, sweep: Sweep): Promise<void> {
  await unconfirmed.deleteExpired(store, sweep, async (name) => {
    const subscription = await subscriptions.get(store, name);
    if (subscription?.confirmed === false) await erase(store, subscription);
  });
}

async function erase(
  store: Store,
  { commentId, key, email }: Subscription,
  { isCommentGone = false } = {},
): Promise<void> {
  const [recipient, name] = [recipients.recipientAt(email), nameOf(commentId)];
  await recipients.keepLink(store, { commentId, key }, { ...recipient, isCommentGone });
  await subscriptions.delete(store, name);
  await mapConcurrent(subscriberFolders(recipient), (folder) =>
    byAddress.delete(store, `${folder}/${name}`),
  );
}
