import { inGroupsOf, mapConcurrent } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import { HOUR } from "../base/time.ts";
import { isTakenDown } from "../comments/life-cycle.ts";
import { findByTicket } from "../moderation/readers/tickets.ts";
import { forgetGone, recordGone } from "../store/gone-replies.ts";
import type { Announcement } from "./announcements.ts";
import type { Reply } from "./clients/network.ts";
import { proofOf, type Conversation, type FollowedReply } from "./followed-replies.ts";
import type { Round } from "./round.ts";

/** For a reply that the list goes on leaving out. */
const ASK_AGAIN_AFTER = 11 * HOUR;

/**
 * A list can be cut short, and a deleted reply can take those under it out of the list. So each that
 * is missing is asked about by itself.
 */
export async function askAboutMissing(
  round: Round,
  conversation: Conversation,
  listed: Map<string, Reply>,
): Promise<{ found: Map<string, Reply>; deleted: FollowedReply[] }> {
  const missing = conversation.replies
    .filter(({ id, askedAt = 0 }) => !listed.has(id) && askedAt < Date.now() - ASK_AGAIN_AFTER)
    .sort((a, b) => (a.askedAt ?? 0) - (b.askedAt ?? 0));
  const found = new Map<string, Reply>();
  const deleted: FollowedReply[] = [];
  for (const group of inGroupsOf(round.network.idsPerCall, missing)) {
    const answer = await round.call(() => round.network.askAbout(group.map(({ id }) => id)));
    if (!answer) continue;
    const newlyGone = group.filter(({ id, isGone }) => !isGone && answer.gone.includes(id));
    if (newlyGone.length > 0 && !(await isAnsweringProperly(round))) break;
    for (const known of group) known.askedAt = Date.now();
    for (const reply of answer.replies) found.set(reply.id, reply);
    deleted.push(...newlyGone);
  }
  return { found, deleted };
}

/** A server in trouble may call everything gone, so it is asked once about a post that it has just listed. */
async function isAnsweringProperly(round: Round): Promise<boolean> {
  const { network, postToCheck } = round;
  if (!postToCheck) return true;
  const isThere = await round.call(async () => {
    if ((await network.askAbout([postToCheck])).gone.length === 0) return true;
    throw new Problem(`${network.name} calls posts gone that are there. Nothing was removed.`, 502);
  });
  if (isThere) round.postToCheck = undefined;
  return isThere === true;
}

/** Has them removed, or put to the owner. They stay followed meanwhile, since they may come back. */
export async function reportGone(
  { services, network }: Round,
  { path }: Announcement,
  replies: Pick<FollowedReply, "commentId" | "reader" | "isGone">[],
): Promise<void> {
  const fresh = replies.filter(({ isGone }) => !isGone);
  await recordGone(
    services.store,
    fresh.map(({ commentId, reader }) => ({ commentId, reader, path, network: network.name })),
  );
  for (const reply of fresh) reply.isGone = true;
}

/** Of those that were reported gone, calls off the removal of any that is back, and forgets the removed. */
export async function reviewGone(
  { services: { store } }: Round,
  conversation: Conversation,
  isBack: (id: string) => boolean,
): Promise<void> {
  const gone = conversation.replies.filter(({ isGone }) => isGone);
  await mapConcurrent(gone, async (known) => {
    const { comment } = await findByTicket(store, proofOf(known));
    if (comment && isTakenDown(comment))
      conversation.replies = conversation.replies.filter((other) => other !== known);
    else if (isBack(known.id)) {
      await forgetGone(store, [known.commentId]);
      Object.assign(known, { isGone: undefined, askedAt: undefined });
    }
  });
}
