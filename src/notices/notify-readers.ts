import { mapSome } from "../base/concurrency.ts";
import { parseDate } from "../base/time.ts";
import { commentIn } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { deliver, putInOutbox } from "./deliver.ts";
import { letterToReader, type Letter } from "./outbox-items.ts";
import { subscribe, subscriptionTo } from "./subscriptions.ts";

/** A comment that has just reached git. */
interface News {
  thread: Thread;
  commentId: string;
  /** Its writer's address. */
  email?: string;
  /** It comes from the same browser as the comment that it answers. */
  answersItsWriter?: boolean;
  /** Its writer wants to hear of replies. The author's `answerId` may have come in the same commit. */
  wish?: { post: Post; answerId?: string };
}

/** Stores the mails that readers are owed, and gives what sends them. Safe to repeat. */
export async function notifyReaders(
  services: Services,
  { thread, commentId, email, answersItsWriter, wish }: News,
): Promise<() => Promise<void>> {
  const { store, settings } = services;
  const { date = "", parent, deleted } = commentIn(thread, commentId) ?? {};
  const time = parseDate(date) ?? 0;
  const isNews = settings.hasMail && !deleted;
  const letters: Letter[] = [];

  const answered =
    isNews && parent && !answersItsWriter ? await subscriptionTo(store, parent) : undefined;
  if (answered?.confirmed && answered.email.toLowerCase() !== email?.toLowerCase()) {
    const reply = { id: commentId };
    letters.push(letterToReader(time, { kind: "reply", subscription: answered.commentId, reply }));
  }
  if (isNews && wish && email && (await subscribe(store, { commentId, post: wish.post, email }))) {
    const reply = wish.answerId ? { id: wish.answerId } : undefined;
    letters.push(letterToReader(time, { kind: "confirmation", subscription: commentId, reply }));
  }
  await mapSome(letters, (letter) => putInOutbox(store, letter));
  return () => services.later(mapSome(letters, ({ name }) => deliver(services, name, { thread })));
}
