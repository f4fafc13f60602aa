import { inGroupsOf, MANY, mapSome } from "../../base/concurrency.ts";
import { digest } from "../../base/ids.ts";
import { HOUR } from "../../base/time.ts";
import { cleanSource } from "../../comments/source.ts";
import type { Reply } from "../../networks/network.ts";
import { noteGone } from "../../ports/gone-replies.ts";
import type { Announcement } from "./announcements.ts";
import { openConversation, type Conversation, type FollowedReply } from "./followed-replies.ts";
import type { Round } from "./round.ts";
import type { Reading } from "./schedule.ts";
import { commentIdFor, takeReply } from "./take-reply.ts";

/** For a reply that is there, though the list leaves it out. */
const ASK_AGAIN_AFTER = 11 * HOUR;

/** Brings the site in line with the replies to one announcement, as far as this round can. */
export async function readConversation(
  round: Round,
  announcement: Announcement,
  all: Announcement[],
): Promise<Reading | undefined> {
  const [omissions, readAt] = [round.omissions, Date.now()];
  const listed = await round.call(1, () => round.network.repliesTo(announcement.id));
  if (!listed) return undefined;
  const { conversation, save } = await openConversation(round, announcement.id);
  const replies = new Map(listed.map((reply) => [reply.id, reply]));

  // The owner may announce another post in a reply. What is under that belongs to the other post.
  const others = new Set(all.filter((one) => one !== announcement).map(({ id }) => id));
  const own = listed.filter((reply) => !lineOf(reply, replies).some((id) => others.has(id)));
  await followNew(round, announcement, conversation, own);
  await save();
  await takeChanged(round, announcement, conversation, { replies, readAt });

  const { found, deleted } = await askAboutMissing(round, conversation, replies);
  const withheld = [...listed, ...found.values()]
    .filter((one) => !mayBeShown(one))
    .map(({ id }) => id);
  conversation.withheld = [...new Set([...conversation.withheld, ...withheld.map(hashOf)])];
  await dropGone(round, announcement, conversation, [...deleted, ...withheld]);
  await takeChanged(round, announcement, conversation, { replies: found, readAt });
  await save();

  const times = conversation.replies.map(({ at }) => at);
  const lastReplyAt = times.length > 0 ? Math.max(...times) : undefined;
  const heardOf = conversation.replies.map(({ id, askedAt }) =>
    replies.has(id) ? readAt : (askedAt ?? readAt),
  );
  const isWhole = round.omissions === omissions;
  return { lastReplyAt, wholeAsOf: isWhole ? Math.min(readAt, ...heardOf) : undefined };
}

const hashOf = (id: string): string => digest(id, 12);

/** Its id, and then those above it, as far as they are known. */
function lineOf({ id, parentId }: Reply, replies: Map<string, Reply>): string[] {
  const line = [id];
  for (let above = parentId; above && !line.includes(above); above = replies.get(above)?.parentId)
    line.push(above);
  return line;
}

/** The owner has asked for this, whatever their profile tells others. */
function mayBeShown({ isPublic, address, writer }: Reply): boolean {
  const hasOptedOut = /#no(bots?|bridge)\b/i.test(`${writer.name} ${writer.about}`);
  return isPublic && cleanSource(address) !== undefined && (writer.isOwner || !hasOptedOut);
}

async function followNew(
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
  await mapSome([...changed.entries()], ([place, { known, reply }]) => {
    const above = lineOf(reply, replies).slice(1);
    const parent = above.map((id) => commentIds.get(id)).find(Boolean);
    // The desk goes by this time, and should show a reply after the one that it answers.
    return takeReply(round, { announcement, known, reply, parent, sentAt: readAt + place });
  });
}

/** A list can be cut short, and a deleted reply can take those under it out of the list. */
async function askAboutMissing(
  round: Round,
  conversation: Conversation,
  replies: Map<string, Reply>,
): Promise<{ found: Map<string, Reply>; deleted: string[] }> {
  const missing = conversation.replies
    .filter(({ id, askedAt = 0 }) => !replies.has(id) && askedAt < Date.now() - ASK_AGAIN_AFTER)
    .sort((a, b) => (a.askedAt ?? 0) - (b.askedAt ?? 0));
  const found = new Map<string, Reply>();
  const deleted: string[] = [];
  for (const group of inGroupsOf(round.network.idsPerCall, missing)) {
    const answer = await round.call(1, () => round.network.askAbout(group.map(({ id }) => id)));
    if (!answer) continue;
    for (const known of group) known.askedAt = Date.now();
    for (const reply of answer.replies) found.set(reply.id, reply);
    deleted.push(...answer.gone);
  }
  return { found, deleted };
}

async function dropGone(
  { services, network }: Round,
  { path }: Announcement,
  conversation: Conversation,
  ids: string[],
): Promise<void> {
  const gone = conversation.replies.filter(({ id }) => ids.includes(id));
  const noted = gone.map(({ commentId, reader }) => ({
    commentId,
    reader,
    path,
    network: network.name,
  }));
  await noteGone(services.store, noted);
  conversation.replies = conversation.replies.filter((one) => !gone.includes(one));
}
