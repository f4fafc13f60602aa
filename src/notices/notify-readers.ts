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
  answersItsWriter?: boolean;
  /** Set if the writer wants mails about replies. `answerId` is the site author's reply in the same commit. */
  subscribing?: { post: Post; answerId?: string };
}

/**
 * Queues up to two mails: one tells the parent comment's writer of this reply, and one asks this comment's
 * writer to confirm their subscription. Returns a function that sends them. Safe to repeat.
 */
export async function queueReaderMails(
  services: Services,
  { thread, commentId, email, answersItsWriter, subscribing }: PublishedComment,
): Promise<() => Promise<void>> {
  const { store, settings } = services;
  const { date = "", parent, deleted } = commentIn(thread, commentId) ?? {};
  const time = parseDate(date) ?? 0;
  const items: OutboxItem[] = [];
  if (!settings.hasMail || deleted) return () => Promise.resolve();

  const answered = parent && !answersItsWriter ? await subscriptionTo(store, parent) : undefined;
  if (answered?.confirmed && answered.email.toLowerCase() !== email?.toLowerCase()) {
    const reply = { id: commentId };
    items.push(itemForReader(time, { kind: "reply", subscription: answered.commentId, reply }));
  }
  const { post, answerId } = subscribing ?? {};
  if (post && email && (await subscribe(store, { commentId, post, email }))) {
    const reply = answerId ? { id: answerId } : undefined;
    items.push(itemForReader(time, { kind: "confirmation", subscription: commentId, reply }));
  }
  await mapConcurrent(items, (item) => putInOutbox(store, item));
  return () =>
    services.inBackground(mapConcurrent(items, ({ name }) => deliver(services, name, { thread })));
}
