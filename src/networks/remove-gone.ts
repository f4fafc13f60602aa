import { mapSome } from "../base/concurrency.ts";
import { problemOf } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { DAY } from "../base/time.ts";
import { withNotes } from "../comments/life-cycle.ts";
import { deleteOwn, deletePublished } from "../moderation/readers/delete-own.ts";
import { lookUp } from "../moderation/readers/tickets.ts";
import { takeStep } from "../moderation/update-submission.ts";
import { deliver, putInOutbox } from "../notices/deliver.ts";
import { lettersAboutGone } from "../notices/outbox-items.ts";
import type { Services } from "../ports/services.ts";
import { CALLS_PER_THREAD } from "../publishing/call-budget.ts";
import { liveComment } from "../publishing/live-thread.ts";
import { forgetGone, goneReplies, updateGone, type GoneReply } from "../store/gone-replies.ts";
import { proofOf } from "./followed-replies.ts";

/** More replies than this in a day look like a server's trouble, and a removal is final. */
const MOST_IN_A_DAY = 5;

/** Removes the replies that are gone from their network, or asks the owner if they are many. */
export async function settleGone(services: Services, until: number): Promise<void> {
  const { store, settings } = services;
  const gone = await goneReplies(store);
  if (gone.length === 0) return;
  const sorted = await sortOut(services, gone);
  const held = sorted.filter(({ state }) => state === "held");
  if (held.length > 0) {
    await mapSome(held, (reply) => warnOfWaiting(services, reply), until);
    await mapSome(lettersAboutGone(settings), async (letter) => {
      await putInOutbox(store, letter);
      await deliver(services, letter.name);
    });
  }
  await removeDue(services, sorted, until);
}

async function sortOut(services: Services, gone: GoneReply[]): Promise<GoneReply[]> {
  const open = gone.filter(({ state }) => state !== "due");
  const isLoss = new Map(
    await mapSome(open, async (one) => [one.commentId, await wouldBeLost(services, one)] as const),
  );
  return updateGone(services.store, ({ replies, foundAt }) => {
    const found = replies.filter((one) => one.state === "found" && isLoss.get(one.commentId));
    const today = [...foundAt.filter((at) => at > Date.now() - DAY), ...found.map(Date.now)];
    const stateOf = (reply: GoneReply): GoneReply["state"] => {
      if (found.includes(reply)) return today.length > MOST_IN_A_DAY ? "held" : "due";
      return isLoss.get(reply.commentId) === false ? "due" : reply.state;
    };
    return { foundAt: today, replies: replies.map((one) => ({ ...one, state: stateOf(one) })) };
  });
}

/** What the owner has turned down needs no question. Gives nothing if this run has no calls left to tell. */
async function wouldBeLost(services: Services, reply: GoneReply): Promise<boolean | undefined> {
  const { comment } = await lookUp(services.store, proofOf(reply));
  if (comment?.status === "approved" || comment?.status === "waiting") return true;
  return services.calls.spend() ? isShown(services, reply) : undefined;
}

/** So that the owner does not approve it unawares. */
async function warnOfWaiting(services: Services, reply: GoneReply): Promise<void> {
  const { comment } = await lookUp(services.store, proofOf(reply));
  if (!comment) return;
  await takeStep(services, comment, (latest) =>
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
  until: number,
): Promise<number> {
  const isChosen = ({ commentId }: GoneReply): boolean => ids.includes(commentId);
  const all = await updateGone(services.store, (record) => ({
    ...record,
    replies: record.replies.map((one) => (isChosen(one) ? { ...one, state: "due" } : one)),
  }));
  await tryTo("remove replies that are gone", () =>
    removeDue(services, all.filter(isChosen), until),
  );
  return (await goneReplies(services.store)).filter(isChosen).length;
}

/** One that fails stays due, and holds up no other. */
async function removeDue(services: Services, gone: GoneReply[], until: number): Promise<void> {
  async function remove(reply: GoneReply): Promise<void> {
    if (!services.calls.spend(CALLS_PER_THREAD + 1)) return;
    await deleteOwn(services, proofOf(reply));
    if (await isShown(services, reply))
      await deletePublished(services, reply.path, reply.commentId);
    await forgetGone(services.store, [reply.commentId]);
  }
  const due = gone.filter(({ state }) => state === "due");
  const failures = await mapSome(due, (reply) => remove(reply).catch(problemOf), until, 1);
  const failure = failures.find(Boolean);
  if (failure) throw failure;
}
