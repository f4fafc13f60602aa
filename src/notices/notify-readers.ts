import { mapConcurrent } from "../base/concurrency.ts";
import { parseDate } from "../base/time.ts";
import { commentIn } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { deliver, putInOutbox } from "./deliver.ts";
import { itemForReader, type OutboxItem } from "./outbox-items.ts";
import { subscribe, subscriptionTo } from "./subscriptions.ts";

/** A comment that has just been committed to git. */
interface PublishedComment {
  thread: Thread;
  commentId: string;
  /** The writer's email address. */
  email?: string;
  /** True if the comment comes from the same browser as its parent, so that its writer answers themselves. */
  isReplyToSelf?: boolean;
  /** Set if the writer wants mails about replies. `authorReplyId` is the site author's reply in the same commit. */
  subscribing?: { post: Post; authorReplyId?: string };
}

/**
 * Queues up to two mails: one tells the parent comment's writer of this reply, and one asks this comment's
 * writer to confirm their subscription. Returns a function that sends them. Safe to repeat.
 */
export async function queueReaderMails(
  services: Services,
  { thread, commentId, email, isReplyToSelf, subscribing }: PublishedComment,
): Promise<() => Promise<void>> {
  const { store, settings } = services;
  const { date = "", parent, deleted } = commentIn(thread, commentId) ?? {};
  const time = parseDate(date) ?? 0;
  const items: OutboxItem[] = [];
  if (!settings.hasMail || deleted) return () => Promise.resolve();

  // A subscription is known by the id of its comment. Nobody is mailed about a reply of their own.
  const subscriber = parent && !isReplyToSelf ? await subscriptionTo(store, parent) : undefined;
  if (subscriber?.confirmed && subscriber.email.toLowerCase() !== email?.toLowerCase()) {
    const reply = { id: commentId };
    items.push(itemForReader(time, { kind: "reply", subscription: subscriber.commentId, reply }));
  }
  const { post, authorReplyId } = subscribing ?? {};
  if (post && email && (await subscribe(store, { commentId, post, email }))) {
    const reply = authorReplyId ? { id: authorReplyId } : undefined;
    items.push(itemForReader(time, { kind: "confirmation", subscription: commentId, reply }));
  }
  await mapConcurrent(items, (item) => putInOutbox(store, item));
  return () =>
    services.inBackground(mapConcurrent(items, ({ name }) => deliver(services, name, { thread })));
}
