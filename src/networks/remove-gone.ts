import { mapConcurrent } from "../base/concurrency.ts";
import { Problem, problemOf, tryTo, unlessPostponed } from "../base/problem.ts";
import { DAY } from "../base/time.ts";
import { withNotes } from "../comments/life-cycle.ts";
import { deleteOwn, deletePublished } from "../moderation/readers/delete-own.ts";
import { findByTicket } from "../moderation/readers/tickets.ts";
import { updateSubmission } from "../moderation/update-submission.ts";
import { deliver, putInOutbox } from "../notices/deliver.ts";
import { itemsAboutGone } from "../notices/outbox-items.ts";
import type { Services } from "../ports/services.ts";
import { liveComment } from "../publishing/live-thread.ts";
import { forgetGone, goneReplies, updateGone, type GoneReply } from "../store/gone-replies.ts";
import { proofOf } from "./followed-replies.ts";

/* Removes "gone" replies: comments that came from Mastodon or Bluesky, and have since been deleted there. */

/** If more replies vanish in a day, the server may be at fault. A removal is final, so the owner is asked. */
const MAX_PER_DAY = 5;

/** Removes the gone replies from the site, or asks the owner first if they are many or in doubt. */
export async function handleGoneReplies(services: Services, deadline: number): Promise<void> {
  const { store, settings } = services;
  const gone = await goneReplies(store);
  if (gone.length === 0) return;
  const classified = await classify(services, gone);
  const held = classified.filter(({ state }) => state === "held");
  if (held.length > 0) {
    await mapConcurrent(held, (reply) => warnOfWaiting(services, reply), { deadline });
    await mapConcurrent(itemsAboutGone(settings), async (item) => {
      await putInOutbox(store, item);
      await deliver(services, item.name);
    });
  }
  await removeDue(services, classified, deadline);
}

/** Marks each newly "found" reply as "due" for removal or "held" for the owner's decision. Returns them all. */
async function classify(services: Services, gone: GoneReply[]): Promise<GoneReply[]> {
  const undecided = gone.filter(({ state }) => state !== "due");
  const results = await mapConcurrent(undecided, (reply) => isWanted(services, reply));
  const isWantedById = new Map(
    undecided.map(({ commentId }, index) => [commentId, results[index]]),
  );
  return updateGone(services.store, ({ replies, foundAt }) => {
    const wanted = replies.filter(
      (one) => one.state === "found" && isWantedById.get(one.commentId),
    );
    // `foundAt` keeps one timestamp for each such deletion of the last 24 hours, including these new ones.
    const deletions = wanted.filter(({ isDoubtful }) => !isDoubtful);
    const times = [...foundAt.filter((at) => at > Date.now() - DAY), ...deletions.map(Date.now)];
    function classified(reply: GoneReply): GoneReply[] {
      const isHeld = reply.isDoubtful === true || times.length > MAX_PER_DAY;
      if (wanted.includes(reply)) return [{ ...reply, state: isHeld ? "held" : "due" }];
      if (isWantedById.get(reply.commentId) !== false) return [reply];
      // One that the owner has turned down need not wait for them. If it may come back, it stays turned down.
      return reply.isDoubtful ? [] : [{ ...reply, state: "due" }];
    }
    return { foundAt: times, replies: replies.flatMap(classified) };
  });
}

/** A published or waiting comment is wanted, and a rejected one is not. Undefined if no outgoing call is left. */
async function isWanted(services: Services, reply: GoneReply): Promise<boolean | undefined> {
  const { comment } = await findByTicket(services.store, proofOf(reply));
  if (comment?.status === "approved" || comment?.status === "waiting") return true;
  return unlessPostponed(isShown(services, reply));
}

/** Adds a warning to the reply's submission if it is waiting, so that the owner does not approve it unawares. */
async function warnOfWaiting(services: Services, reply: GoneReply): Promise<void> {
  const { comment } = await findByTicket(services.store, proofOf(reply));
  if (!comment) return;
  await updateSubmission(services, comment, (latest) =>
    latest.status === "waiting" && !latest.notes.some(({ kind }) => kind === "wentMissing")
      ? withNotes(latest, { kind: "wentMissing", detail: reply.network })
      : undefined,
  );
}

/** Whether the site shows the comment. An import can have published it though no submission was approved. */
async function isShown(services: Services, { path, commentId }: GoneReply): Promise<boolean> {
  const found = await liveComment(services, path, commentId);
  return found !== undefined && !found.comment.deleted;
}

/** Removes the held replies that the owner has chosen. Returns how many are left for the hourly run. */
export async function removeHeld(
  services: Services,
  ids: string[],
  deadline: number,
): Promise<number> {
  const isChosen = ({ commentId }: GoneReply): boolean => ids.includes(commentId);
  const all = await updateGone(services.store, (record) => ({
    ...record,
    replies: record.replies.map((one) => (isChosen(one) ? { ...one, state: "due" } : one)),
  }));
  const chosen = all.filter(isChosen);
  await tryTo("remove replies that are gone", () => removeDue(services, chosen, deadline));
  return (await goneReplies(services.store)).filter(isChosen).length;
}

/** Removes each "due" reply. A reply that fails stays due, and its error is thrown after the others. */
async function removeDue(services: Services, gone: GoneReply[], deadline: number): Promise<void> {
  async function remove(reply: GoneReply): Promise<void> {
    await deleteOwn(services, proofOf(reply));
    if (await isShown(services, reply))
      await deletePublished(services, reply.path, reply.commentId);
    await forgetGone(services.store, [reply.commentId]);
  }
  const due = gone.filter(({ state }) => state === "due");
  const tryRemove = (reply: GoneReply): Promise<unknown> =>
    unlessPostponed(remove(reply)).catch(problemOf);
  const results = await mapConcurrent(due, tryRemove, { deadline, concurrency: 1 });
  const failure = results.find((result) => result instanceof Problem);
  if (failure) throw failure;
}
