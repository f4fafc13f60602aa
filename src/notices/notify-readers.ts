import { mapSome } from "../base/concurrency.ts";
import { parseDate } from "../base/time.ts";
import type { Post } from "../comments/posts.ts";
import type { NewEntry } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { deliver, putInOutbox } from "./outbox.ts";
import { type Letter, letterToReader } from "./pending-letter.ts";
import type { Reply } from "./reply-mails.ts";
import { subscribe, subscriptionTo } from "./subscriptions.ts";

/** A comment that has just reached git. */
export interface News {
  post: Post;
  entry: NewEntry;
  /** Its writer's address. */
  email?: string;
  /** Its writer wants to hear of replies. */
  notify?: boolean;
  /** The author's reply, if it came in the same commit. */
  answer?: NewEntry;
}

/** Stores the mails that readers are owed, and starts to send them. Safe to repeat. */
export async function notifyReaders(services: Services, news: News): Promise<void> {
  if (!services.settings.hasMail) return;
  const due = await Promise.all([toParent(services, news), toWriter(services, news)]);
  const letters = due.filter((letter) => letter !== undefined);
  await mapSome(letters, (letter) => putInOutbox(services.store, letter));
  await services.later(mapSome(letters, (letter) => deliver(services, letter.name)));
}

async function toParent({ store }: Services, news: News): Promise<Letter | undefined> {
  const { entry, email } = news;
  const subscription = entry.parent ? await subscriptionTo(store, entry.parent) : undefined;
  if (!subscription?.confirmed) return undefined;
  if (subscription.email.toLowerCase() === email?.toLowerCase()) return undefined;
  return letterToReader(timeOf(entry), {
    kind: "reply",
    subscription: subscription.commentId,
    reply: replyOf(news.post, entry),
  });
}

async function toWriter({ store }: Services, news: News): Promise<Letter | undefined> {
  const { entry, email, answer } = news;
  if (!news.notify || !email) return undefined;
  await subscribe(store, { commentId: entry.id, post: news.post, email });
  return letterToReader(timeOf(entry), {
    kind: "confirmation",
    subscription: entry.id,
    reply: answer && replyOf(news.post, answer),
  });
}

function replyOf(post: Post, { id, name, isAuthorReply, markdown = "", comment }: NewEntry): Reply {
  return { id, post, name, isAuthorReply, markdown, html: comment };
}

function timeOf({ date }: NewEntry): number {
  return parseDate(date) ?? 0;
}
