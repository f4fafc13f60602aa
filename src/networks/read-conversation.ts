import { mapConcurrent } from "../base/concurrency.ts";
import { findRenamedPost, type Announcement } from "./announcements.ts";
import type { Reply } from "./clients/network.ts";
import { followNew, mayBeShown, withhold } from "./follow-new.ts";
import { isWithheld, openConversation, type Conversation } from "./followed-replies.ts";
import { askAboutMissing, reportGone, reviewGone } from "./missing-replies.ts";
import type { Round } from "./round.ts";
import type { Reading } from "./schedule.ts";
import { takeReply } from "./take-reply.ts";

/** Brings the site in line with the replies to one announcement, as far as this round can. */
export async function readConversation(
  round: Round,
  announcement: Announcement,
  all: Announcement[],
): Promise<Reading | undefined> {
  const [skipped, readAt] = [round.skipped, Date.now()];
  const listed = await round.call(() => round.network.repliesTo(announcement.id));
  if (!listed) return undefined;
  const { conversation, save } = await openConversation(round, announcement.id);
  const replies = new Map(listed.map((reply) => [reply.id, reply]));

  // The owner may announce another post in a reply. What is under that belongs to the other post.
  const others = new Set(all.filter((one) => one !== announcement).map(({ id }) => id));
  const own = listed.filter((reply) => !ancestryOf(reply, replies).some((id) => others.has(id)));
  await findRenamedPost(round, announcement, conversation.replies);
  const keptOut = await followNew(round, announcement, conversation, own);
  await save();
  await takeChanged(round, announcement, conversation, { replies, readAt });

  const { found, deleted } = await askAboutMissing(round, conversation, replies);
  await takeChanged(round, announcement, conversation, { replies: found, readAt });
  const notPublic = [...own, ...found.values()].filter((reply) => !mayBeShown(reply));
  await withhold(round, announcement, conversation, [...keptOut, ...notPublic]);
  await reportGone(round, announcement, deleted);
  await reviewGone(round, conversation, (id) => {
    const reply = replies.get(id) ?? found.get(id);
    return reply !== undefined && mayBeShown(reply) && !isWithheld(conversation, id);
  });
  await save();

  const times = conversation.replies.map(({ at }) => at);
  const lastReplyAt = times.length > 0 ? Math.max(...times) : undefined;
  const heardOf = conversation.replies.map(({ id, askedAt }) =>
    replies.has(id) ? readAt : (askedAt ?? readAt),
  );
  const isWhole = round.skipped === skipped;
  return { lastReplyAt, wholeAsOf: isWhole ? Math.min(readAt, ...heardOf) : undefined };
}

/** Its id, and then those above it, as far as they are known. */
function ancestryOf({ id, parentId }: Reply, replies: Map<string, Reply>): string[] {
  const line = [id];
  for (let above = parentId; above && !line.includes(above); above = replies.get(above)?.parentId)
    line.push(above);
  return line;
}

/** Takes in those that are new, or have been edited. */
async function takeChanged(
  round: Round,
  announcement: Announcement,
  conversation: Conversation,
  { replies, readAt }: { replies: Map<string, Reply>; readAt: number },
): Promise<void> {
  const commentIds = new Map(conversation.replies.map(({ id, commentId }) => [id, commentId]));
  const changed = conversation.replies.flatMap((known) => {
    const reply = replies.get(known.id);
    return reply && reply.version !== known.version && mayBeShown(reply) ? { known, reply } : [];
  });
  await mapConcurrent([...changed.entries()], ([place, { known, reply }]) => {
    const above = ancestryOf(reply, replies).slice(1);
    const parent = above.map((id) => commentIds.get(id)).find(Boolean);
    // The desk goes by this time, and should show a reply after the one that it answers.
    return takeReply(round, { announcement, known, reply, parent, sentAt: readAt + place });
  });
}
