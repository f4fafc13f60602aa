import { mapConcurrent } from "../base/concurrency.ts";
import { updateIfPostRenamed, type Announcement } from "./announcements.ts";
import { withBlocksApplied } from "./blocked-writers.ts";
import type { Reply } from "./clients/network.ts";
import { trackNewReplies, mayBeShown, withhold } from "./follow-new.ts";
import { isWithheld, openConversation, type Poll } from "./followed-replies.ts";
import { lookUpMissing, flagAsGone, recheckGone } from "./missing-replies.ts";
import type { Round } from "./round.ts";
import type { PollResult } from "./schedule.ts";
import { submitReply } from "./take-reply.ts";

/**
 * Polls the replies to one announcement (the owner's post on Mastodon or Bluesky that links to the site), and
 * handles those that are new, edited or deleted. `round` is this hour's run, which skips requests once time or
 * calls run out. The stored `conversation` lists the tracked replies. Returns undefined if the listing fails.
 */
export async function syncReplies(
  round: Round,
  announcement: Announcement,
  allAnnouncements: Announcement[],
): Promise<PollResult | undefined> {
  const [skippedBefore, polledAt] = [round.skipped, Date.now()];
  const fetched = await round.call(() => round.network.repliesTo(announcement.id));
  const listed = fetched && (await withBlocksApplied(round, announcement.id, fetched));
  if (!listed) return undefined;
  const { conversation, save } = await openConversation(round, announcement.id);
  const poll = { round, announcement, conversation };
  const listedById = new Map(listed.map((reply) => [reply.id, reply]));

  // The owner may announce another post in a reply. The replies under that one belong to the other post.
  const otherAnnouncements = allAnnouncements.filter((one) => one !== announcement);
  const otherIds = new Set(otherAnnouncements.map(({ id }) => id));
  const isOtherAnnouncement = (id: string): boolean => otherIds.has(id);
  const relevant = listed.filter((one) => !ancestryOf(one, listedById).some(isOtherAnnouncement));
  await updateIfPostRenamed(round, announcement, conversation.replies);
  // New replies are tracked, unless their writers' profiles opt out. That is saved before any is submitted, so
  // that its deletion is noticed even if this run dies.
  const optedOut = await trackNewReplies(poll, relevant);
  await save();
  await submitChanged(poll, listedById, polledAt);

  // A tracked reply that the list lacks may have been deleted, or only left out, so it is looked up by its id.
  const { found, deleted, doubtful } = await lookUpMissing(poll, listedById);
  await submitChanged(poll, found, polledAt);

  // Replies that may not be shown are banned for good. They and the deleted ones are queued for removal,
  // which is cancelled for a deleted one that is back.
  const notPublic = [...relevant, ...found.values()].filter((reply) => !mayBeShown(reply));
  await withhold(poll, [...optedOut, ...notPublic]);
  await flagAsGone(poll, deleted);
  await flagAsGone(poll, doubtful, { isDoubtful: true });
  await recheckGone(poll, function isBack(id) {
    const reply = listedById.get(id) ?? found.get(id);
    return reply !== undefined && mayBeShown(reply) && !isWithheld(conversation, id);
  });
  await save();

  // The result sets the time of the next poll. A listed reply was checked now, and any other at its `askedAt`.
  const times = conversation.replies.map(({ at }) => at);
  const lastReplyAt = times.length > 0 ? Math.max(...times) : undefined;
  const unlisted = conversation.replies.filter(({ id }) => !listedById.has(id));
  const oldestCheck = Math.min(polledAt, ...unlisted.map(({ askedAt }) => askedAt ?? polledAt));
  const skippedNothing = round.skipped === skippedBefore;
  return { lastReplyAt, allCheckedAt: skippedNothing ? oldestCheck : undefined };
}

/** Returns the reply's id, then its parent's, and so on upwards as far as they are known. Stops at a cycle. */
function ancestryOf({ id, parentId }: Reply, replies: Map<string, Reply>): string[] {
  const ids = [id];
  for (let next = parentId; next && !ids.includes(next); next = replies.get(next)?.parentId)
    ids.push(next);
  return ids;
}

/** Submits for moderation each tracked reply that is new or has been edited. */
async function submitChanged(
  { round, announcement, conversation }: Poll,
  replies: Map<string, Reply>,
  polledAt: number,
): Promise<void> {
  const commentIds = new Map(conversation.replies.map(({ id, commentId }) => [id, commentId]));
  const changed = conversation.replies.flatMap((record) => {
    const reply = replies.get(record.id);
    return reply && reply.version !== record.version && mayBeShown(reply) ? { record, reply } : [];
  });
  await mapConcurrent([...changed.entries()], ([index, { record, reply }]) => {
    // The comment's parent is the nearest ancestor that is tracked.
    const ancestors = ancestryOf(reply, replies).slice(1);
    const parent = ancestors.map((id) => commentIds.get(id)).find(Boolean);
    // Adding the index keeps a reply after its parent in the moderator's queue, which is sorted by `sentAt`.
    const sentAt = polledAt + index;
    return submitReply(round, { announcement, known: record, reply, parent, sentAt });
  });
}
