import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { hashOf, randomId, sameSecret } from "../base/ids.ts";
import { PostSchema, type Post } from "../comments/posts.ts";
import type { Store } from "../ports/services.ts";
import { subscriberFolders } from "../store/older-formats.ts";
import { Index, Records, type Sweep } from "../store/records.ts";
import * as recipients from "./recipients.ts";

/** A reader's request to be mailed the replies to their comment. They confirm it through a mailed link. */
const SubscriptionSchema = v.object({
  commentId: v.string(),
  post: PostSchema,
  email: v.string(),
  /** A secret that the links in the reader's mails carry. */
  key: v.string(),
  confirmed: v.boolean(),
});
export type Subscription = v.InferOutput<typeof SubscriptionSchema>;

export const subscriptions = new Records("subscriptions", SubscriptionSchema);
/** Indexes, by address and by age. They are written first, so that every subscription can be found and erased. */
const byAddress = new Index("subscribers");
const unconfirmed = new Index("unconfirmed");

const nameOf = (commentId: string): string => hashOf(commentId);

export function subscriptionTo(store: Store, commentId: string): Promise<Subscription | undefined> {
  return subscriptions.get(store, nameOf(commentId));
}

/** Stores an unconfirmed subscription. False if the address has unsubscribed, or ignored too many requests. */
export async function subscribe(
  store: Store,
  request: { commentId: string; post: Post; email: string },
): Promise<boolean> {
  if (!(await recipients.mayAskToConfirm(store, request.email, request.commentId))) return false;
  const name = nameOf(request.commentId);
  await Promise.all([
    byAddress.add(store, `${recipients.mailboxOf(request.email)}/${name}`),
    unconfirmed.addNow(store, name),
  ]);
  await subscriptions.create(store, name, { ...request, key: randomId(), confirmed: false });
  return true;
}

/** Stores a subscription from a backup, unless it has been ended here. One that is confirmed stays so. */
export async function restoreSubscription(store: Store, saved: Subscription): Promise<void> {
  const [name, mailbox] = [nameOf(saved.commentId), recipients.mailboxOf(saved.email)];
  const hasEnded = (await recipients.recipientOfLink(store, saved)) !== undefined;
  if (hasEnded || (await recipients.hasOptedOut(store, mailbox))) return;
  await byAddress.create(store, `${mailbox}/${name}`, {});
  await subscriptions.update(store, name, (present) => {
    const isNewlyConfirmed = present?.key === saved.key && saved.confirmed && !present.confirmed;
    return !present || isNewlyConfirmed ? saved : undefined;
  });
}

/** Finds the subscription that a mail's link names. Returns undefined if the link's key is wrong. */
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

/** Erases every subscription of an email address, and blocks new ones. Safe to repeat. */
export async function unsubscribe(store: Store, recipient: recipients.Recipient): Promise<void> {
  await recipients.optOut(store, recipient.mailbox);
  await eraseSubscriptionsOf(store, recipient);
}

export async function eraseSubscriptionsOf(
  store: Store,
  recipient: recipients.Recipient,
): Promise<void> {
  const folders = subscriberFolders(recipient);
  const indexed = await mapConcurrent(folders, (folder) => byAddress.names(store, `${folder}/`));
  await mapConcurrent(indexed.flat(), async (indexName) => {
    const subscription = await subscriptions.get(store, indexName.split("/")[1] ?? "");
    await (subscription ? erase(store, subscription) : byAddress.delete(store, indexName));
  });
}

/** Erases the subscription to a comment that has been removed. */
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

/** Deletes a subscription, but first records its recipient, so that mailed unsubscribe links still work. */
async function erase(
  store: Store,
  { commentId, key, email }: Subscription,
  { isCommentGone = false } = {},
): Promise<void> {
  const [recipient, name] = [recipients.recipientAt(email), nameOf(commentId)];
  await recipients.keepLink(store, { commentId, key }, { ...recipient, isCommentGone });
  await subscriptions.delete(store, name);
  const folders = subscriberFolders(recipient);
  await mapConcurrent(folders, (folder) => byAddress.delete(store, `${folder}/${name}`));
}
