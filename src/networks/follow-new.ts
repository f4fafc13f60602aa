import { inGroupsOf, STORE_CONCURRENCY, mapConcurrent } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { cleanSource } from "../comments/source.ts";
import { liveComment } from "../publishing/live-thread.ts";
import type { Reply } from "./clients/network.ts";
import { hashId, isWithheld, type FollowedReply, type Poll } from "./followed-replies.ts";
import { flagAsGone } from "./missing-replies.ts";
import type { Round } from "./round.ts";
import { commentIdFor } from "./take-reply.ts";

/* Decides which replies on Mastodon or Bluesky may become comments, and starts to track them. */

/** A reply must be public. #nobot on a profile opts out, except for the owner, who asked for the replies. */
export function mayBeShown({ isPublic, address, writer }: Reply): boolean {
  const hasOptedOut = /#no(bots?|bridge)\b/i.test(`${writer.name} ${writer.bio}`);
  return isPublic && cleanSource(address) !== undefined && (writer.isOwner || !hasOptedOut);
}

/** Adds new replies to the conversation. Returns those left out because their writer's bio has an opt-out. */
export async function trackNewReplies(poll: Poll, replies: Reply[]): Promise<Reply[]> {
  const { round, conversation } = poll;
  const known = new Set(conversation.replies.map(({ id }) => id));
  const fresh = replies
    .filter(({ id }) => !known.has(id) && !isWithheld(conversation, id))
    .filter(mayBeShown);
  const optedOut: Reply[] = [];
  for (const group of inGroupsOf(25, fresh)) {
    await round.call(async () => {
      const complete = await withBios(round, group);
      const allowed = complete.filter(mayBeShown);
      const options = { concurrency: STORE_CONCURRENCY };
      const records = await mapConcurrent(allowed, (reply) => recordFor(poll, reply), options);
      conversation.replies.push(...records);
      optedOut.push(...complete.filter((reply) => !mayBeShown(reply)));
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
  return {
    id: reply.id,
    // The time is clamped, since the writer's server may have a wrong clock.
    at: Math.min(Math.max(reply.at, announcement.at), Date.now()),
    commentId: await commentIdFor(round.services, announcement, reply),
    reader: hashOf(`account ${reply.writer.account}`),
  };
}

/** Bans these replies for good. Any that is already tracked, or was imported, is queued for removal. */
export async function withhold(poll: Poll, replies: Reply[]): Promise<void> {
  const { round, announcement, conversation } = poll;
  const fresh = replies.filter(({ id }) => !isWithheld(conversation, id));
  if (fresh.length === 0) return;
  await round.call(async () => {
    const toRemove = await mapConcurrent(fresh, async (reply) => {
      const known = conversation.replies.find(({ id }) => id === reply.id);
      if (known) return known;
      const untracked = await recordFor(poll, reply);
      const imported = await liveComment(round.services, announcement.path, untracked.commentId);
      return imported ? untracked : [];
    });
    await flagAsGone(poll, toRemove.flat());
    conversation.withheld.push(...fresh.map(({ id }) => hashId(id)));
  });
}
