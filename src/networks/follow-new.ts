import { inGroupsOf, STORE_CONCURRENCY, mapConcurrent } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { cleanSource } from "../comments/source.ts";
import { liveComment } from "../publishing/live-thread.ts";
import type { Announcement } from "./announcements.ts";
import type { Reply } from "./clients/network.ts";
import {
  shortHashOf,
  isWithheld,
  type Conversation,
  type FollowedReply,
} from "./followed-replies.ts";
import { reportGone } from "./missing-replies.ts";
import type { Round } from "./round.ts";
import { commentIdFor } from "./take-reply.ts";

/** Only what is fully public. The owner has asked for their own replies, so their #nobot does not count. */
export function mayBeShown({ isPublic, address, writer }: Reply): boolean {
  const hasOptedOut = /#no(bots?|bridge)\b/i.test(`${writer.name} ${writer.about}`);
  return isPublic && cleanSource(address) !== undefined && (writer.isOwner || !hasOptedOut);
}

/** Adds the replies that the conversation lacks. Gives those that their writers' profiles keep out. */
export async function followNew(
  round: Round,
  announcement: Announcement,
  conversation: Conversation,
  replies: Reply[],
): Promise<Reply[]> {
  const known = new Set(conversation.replies.map(({ id }) => id));
  const fresh = replies
    .filter(({ id }) => !known.has(id) && !isWithheld(conversation, id))
    .filter(mayBeShown);
  const keptOut: Reply[] = [];
  for (const group of inGroupsOf(25, fresh)) {
    await round.call(async () => {
      const whole = await withProfiles(round, group);
      const follow = (reply: Reply): Promise<FollowedReply> =>
        startFollowing(round, announcement, reply);
      const wide = { concurrency: STORE_CONCURRENCY };
      conversation.replies.push(...(await mapConcurrent(whole.filter(mayBeShown), follow, wide)));
      keptOut.push(...whole.filter((reply) => !mayBeShown(reply)));
    });
  }
  return keptOut;
}

async function withProfiles({ network }: Round, replies: Reply[]): Promise<Reply[]> {
  const accounts = new Set(replies.map(({ writer }) => writer.account));
  const profiles = await network.aboutWriters?.([...accounts]);
  return replies.map(({ writer, ...reply }) => ({
    ...reply,
    writer: { ...writer, about: profiles?.get(writer.account) ?? writer.about },
  }));
}

async function startFollowing(
  { services }: Round,
  announcement: Announcement,
  reply: Reply,
): Promise<FollowedReply> {
  return {
    id: reply.id,
    // Another server's clock can say anything.
    at: Math.min(Math.max(reply.at, announcement.at), Date.now()),
    commentId: await commentIdFor(services, announcement, reply),
    reader: hashOf(`account ${reply.writer.account}`),
  };
}

/** Keeps these out for good. Any that is here already, be it only through an import, has to go. */
export async function withhold(
  round: Round,
  announcement: Announcement,
  conversation: Conversation,
  replies: Reply[],
): Promise<void> {
  const fresh = replies.filter(({ id }) => !isWithheld(conversation, id));
  if (fresh.length === 0) return;
  await round.call(async () => {
    const here = await mapConcurrent(fresh, async (reply) => {
      const known = conversation.replies.find(({ id }) => id === reply.id);
      if (known) return known;
      const stranger = await startFollowing(round, announcement, reply);
      const imported = await liveComment(round.services, announcement.path, stranger.commentId);
      return imported ? stranger : [];
    });
    await reportGone(round, announcement, here.flat());
    conversation.withheld.push(...fresh.map(({ id }) => shortHashOf(id)));
  });
}
