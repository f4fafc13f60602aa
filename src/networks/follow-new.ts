import { inGroupsOf, STORE_CONCURRENCY, mapConcurrent } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { cleanSource } from "../comments/source.ts";
import { commentIdFrom } from "../comments/thread.ts";
import { findByTicket } from "../moderation/readers/tickets.ts";
import { liveComment } from "../publishing/live-thread.ts";
import type { Reply } from "./clients/network.ts";
import { hashId, isWithheld, proofOf, type FollowedReply, type Poll } from "./followed-replies.ts";
import { flagAsGone } from "./missing-replies.ts";
import type { Round } from "./round.ts";
import { commentIdFor } from "./take-reply.ts";

/* Decides which Mastodon or Bluesky replies may become comments, and tracks them in a stored `conversation`. */

/** A reply must be public. #nobot on a profile opts out, except for the owner, who asked for the replies. */
export function mayBeShown({ isPublic, address, writer }: Reply): boolean {
  const hasOptedOut = /#no(bots?|bridge)\b/i.test(`${writer.name} ${writer.bio}`);
  return isPublic && cleanSource(address) !== undefined && (writer.isOwner || !hasOptedOut);
}

/** Starts to track the new replies. Returns those left out because their writer's bio has an opt-out. */
export async function trackNewReplies(poll: Poll, replies: Reply[]): Promise<Reply[]> {
  const { round, conversation } = poll;
  const trackedIds = new Set(conversation.replies.map(({ id }) => id));
  const isNew = ({ id }: Reply): boolean => !trackedIds.has(id) && !isWithheld(conversation, id);
  const optedOut: Reply[] = [];
  // Bluesky sends no bios with its replies. They are fetched, 25 to a call, and the replies are checked again.
  for (const group of inGroupsOf(25, replies.filter(isNew).filter(mayBeShown))) {
    await round.call(async () => {
      const repliesWithBios = await withBios(round, group);
      const allowed = repliesWithBios.filter(mayBeShown);
      const options = { concurrency: STORE_CONCURRENCY };
      const records = await mapConcurrent(allowed, (reply) => recordFor(poll, reply), options);
      conversation.replies.push(...records);
      optedOut.push(...repliesWithBios.filter((reply) => !mayBeShown(reply)));
    });
  }
  return optedOut;
}

async function withBios({ network }: Round, replies: Reply[]): Promise<Reply[]> {
  const accounts = new Set(replies.map(({ writer }) => writer.account));
  const bios = await network.biosOf?.([...accounts]);
  return replies.map(({ writer, ...reply }) => ({
    ...reply,
    writer: { ...writer, bio: bios?.get(writer.account) ?? writer.bio },
  }));
}

async function recordFor({ round, announcement }: Poll, reply: Reply): Promise<FollowedReply> {
  const reader = hashOf(`account ${reply.writer.account}`);
  const usualId = await commentIdFor(round.services, announcement, reply);
  return {
    id: reply.id,
    // The time is clamped, since the writer's server may have a wrong clock.
    at: Math.min(Math.max(reply.at, announcement.at), Date.now()),
    commentId: await unusedId(round, reader, usualId),
    reader,
  };
}

/** A reply that was taken for deleted may come back. A deletion is final, so it then becomes a new comment. */
async function unusedId(round: Round, reader: string, commentId: string): Promise<string> {
  const { comment } = await findByTicket(round.services.store, proofOf({ reader, commentId }));
  if (comment?.status !== "deleted") return commentId;
  return unusedId(round, reader, commentIdFrom(`again ${commentId}`));
}

/** Keeps these replies off the site for good, and queues for removal any that may have a comment already. */
export async function withhold(poll: Poll, replies: Reply[]): Promise<void> {
  const { round, announcement, conversation } = poll;
  const newlyWithheld = replies.filter(({ id }) => !isWithheld(conversation, id));
  if (newlyWithheld.length === 0) return;
  await round.call(async () => {
    const recordsToRemove = await mapConcurrent(newlyWithheld, async (reply) => {
      const trackedRecord = conversation.replies.find(({ id }) => id === reply.id);
      if (trackedRecord) return [trackedRecord];
      // A reply that was never tracked can still be on the site, if it was imported from an archive.
      const record = await recordFor(poll, reply);
      const comment = await liveComment(round.services, announcement.path, record.commentId);
      return comment ? [record] : [];
    });
    await flagAsGone(poll, recordsToRemove.flat());
    conversation.withheld.push(...newlyWithheld.map(({ id }) => hashId(id)));
  });
}
