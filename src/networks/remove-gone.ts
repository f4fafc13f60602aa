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

/** More replies than this in a day look like a server's trouble, and a removal is final. */
const MAX_PER_DAY = 5;

/** Removes the replies that are gone from their network, or asks the owner if they are many. */
export async function handleGoneReplies(services: Services, deadline: number): Promise<void> {
  const { store, settings } = services;
  const gone = await goneReplies(store);
  if (gone.length === 0) return;
  const sorted = await classify(services, gone);
  const held = sorted.filter(({ state }) => state === "held");
  if (held.length > 0) {
    await mapConcurrent(held, (reply) => warnOfWaiting(services, reply), { deadline });
    await mapConcurrent(itemsAboutGone(settings), async (item) => {
      await putInOutbox(store, item);
      await deliver(services, item.name);
    });
  }
  await removeDue(services, sorted, deadline);
}

async function classify(services: Services, gone: GoneReply[]): Promise<GoneReply[]> {
  const open = gone.filter(({ state }) => state !== "due");
  const answers = await mapConcurrent(open, (one) => wouldBeLost(services, one));
  const isLoss = new Map(open.map(({ commentId }, index) => [commentId, answers[index]]));
  return updateGone(services.store, ({ replies, foundAt }) => {
    const found = replies.filter((one) => one.state === "found" && isLoss.get(one.commentId));
    const today = [...foundAt.filter((at) => at > Date.now() - DAY), ...found.map(Date.now)];
    const stateOf = (reply: GoneReply): GoneReply["state"] => {
      if (found.includes(reply)) return today.length > MAX_PER_DAY ? "held" : "due";
      return isLoss.get(reply.commentId) === false ? "due" : reply.state;
    };
    return { foundAt: today, replies: replies.map((one) => ({ ...one, state: stateOf(one) })) };
  });
}

/** What the owner has turned down needs no question. Gives nothing if this run cannot tell. */
async function wouldBeLost(services: Services, reply: GoneReply): Promise<boolean | undefined> {
  const { comment } = await findByTicket(services.store, proofOf(reply));
  if (comment?.status === "approved" || comment?.status === "waiting") return true;
  return unlessPostponed(isShown(services, reply));
}

/** So that the owner does not approve it unawares. */
async function warnOfWaiting(services: Services, reply: GoneReply): Promise<void> {
  const { comment } = await findByTicket(services.store, proofOf(reply));
  if (!comment) return;
  await updateSubmission(services, comment, (latest) =>
    latest.status === "waiting" && !latest.notes.some(({ kind }) => kind === "wentMissing")
      ? withNotes(latest, { kind: "wentMissing", detail: reply.network })
      : undefined,
  );
}

/** An import can have published a reply whose submission was never approved. */
async function isShown(services: Services, { path, commentId }: GoneReply): Promise<boolean> {
  const found = await liveComment(services, path, commentId);
  return found !== undefined && !found.comment.deleted;
}

/** The owner's yes. Gives how many are left for the hourly run. */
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
  await tryTo("remove replies that are gone", () =>
    removeDue(services, all.filter(isChosen), deadline),
  );
  return (await goneReplies(services.store)).filter(isChosen).length;
}

/** One that fails stays due, and holds up no other. */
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
