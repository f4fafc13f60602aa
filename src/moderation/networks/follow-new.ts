import { inGroupsOf, MANY, mapSome } from "../../base/concurrency.ts";
import { digest } from "../../base/ids.ts";
import { cleanSource } from "../../comments/source.ts";
import type { Reply } from "../../networks/network.ts";
import type { Announcement } from "./announcements.ts";
import { hashOf, type Conversation, type FollowedReply } from "./followed-replies.ts";
import type { Round } from "./round.ts";
import { commentIdFor } from "./take-reply.ts";

/** Only what is fully public. The owner has asked for their own, whatever their profile tells others. */
export function mayBeShown({ isPublic, address, writer }: Reply): boolean {
  const hasOptedOut = /#no(bots?|bridge)\b/i.test(`${writer.name} ${writer.about}`);
  return isPublic && cleanSource(address) !== undefined && (writer.isOwner || !hasOptedOut);
}

/** Adds to the conversation those replies that it lacks, if they may be shown. */
export async function followNew(
  round: Round,
  announcement: Announcement,
  conversation: Conversation,
  replies: Reply[],
): Promise<void> {
  const known = new Set(conversation.replies.map(({ id }) => id));
  const fresh = replies
    .filter(({ id }) => !known.has(id) && !conversation.withheld.includes(hashOf(id)))
    .filter(mayBeShown);

  for (const group of inGroupsOf(25, fresh)) {
    // One call is for the site's own files.
    const followed = await round.call(round.network.aboutWriters ? 2 : 1, async () => {
      const accounts = [...new Set(group.map(({ writer }) => writer.account))];
      const about = await round.network.aboutWriters?.(accounts);
      for (const { writer } of group) writer.about = about?.get(writer.account) ?? writer.about;
      return mapSome(group.filter(mayBeShown), follow, Infinity, MANY);
    });
    if (!followed) return;
    conversation.replies.push(...followed);
  }

  async function follow(reply: Reply): Promise<FollowedReply> {
    return {
      id: reply.id,
      // Another server's clock can say anything.
      at: Math.min(Math.max(reply.at, announcement.at), Date.now()),
      commentId: await commentIdFor(round.services, announcement, reply),
      reader: digest(`account ${reply.writer.account}`),
    };
  }
}
