import { inGroupsOf, mapConcurrent } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import { HOUR } from "../base/time.ts";
import { isTakenDown } from "../comments/life-cycle.ts";
import { findByTicket } from "../moderation/readers/tickets.ts";
import { forgetGone, recordGone } from "../store/gone-replies.ts";
import { withBlocksApplied } from "./blocked-writers.ts";
import type { Reply } from "./clients/network.ts";
import { proofOf, type FollowedReply, type Poll } from "./followed-replies.ts";
import type { Round } from "./round.ts";

/** How long to wait before a reply that is still missing is looked up again. */
const RECHECK_AFTER = 11 * HOUR;

/**
 * Looks up by id each tracked reply that Mastodon or Bluesky no longer lists, to learn whether it was deleted.
 * Its absence proves nothing: a list can be cut short, and a deleted reply can hide the replies under it. A reply
 * is `doubtful` if the network says that it is gone, and would say the same though its writer had not deleted it.
 */
export async function lookUpMissing(
  { round, announcement, conversation }: Poll,
  listed: Map<string, Reply>,
): Promise<{ found: Map<string, Reply>; deleted: FollowedReply[]; doubtful: FollowedReply[] }> {
  const dueForLookUp = conversation.replies
    .filter(({ id, askedAt = 0 }) => !listed.has(id) && askedAt < Date.now() - RECHECK_AFTER)
    .sort((a, b) => (a.askedAt ?? 0) - (b.askedAt ?? 0));
  const found = new Map<string, Reply>();
  const [deleted, doubtful]: [FollowedReply[], FollowedReply[]] = [[], []];
  for (const group of inGroupsOf(round.network.idsPerCall, dueForLookUp)) {
    const result = await round.call(() => round.network.lookUp(group.map(({ id }) => id)));
    const replies = result && (await withBlocksApplied(round, announcement.id, result.replies));
    if (!replies) continue;
    const newlyGone = group.filter(({ id, isGone }) => !isGone && result.gone.includes(id));
    if (newlyGone.length > 0 && !(await isServerHealthy(round))) break;
    for (const reply of replies) found.set(reply.id, reply);
    for (const reply of group) {
      if (newlyGone.includes(reply)) {
        const isSure = await round.call(() => round.network.wasDeleted(reply));
        if (isSure === undefined) continue;
        (isSure ? deleted : doubtful).push(reply);
      }
      reply.askedAt = Date.now();
    }
  }
  return { found, deleted, doubtful };
}

/** Looks up a post known to exist, once in each run (`round`), as a faulty server may call everything gone. */
async function isServerHealthy(round: Round): Promise<boolean> {
  const { network, postToCheck } = round;
  if (!postToCheck) return true;
  const isThere = await round.call(async () => {
    if ((await network.lookUp([postToCheck])).gone.length === 0) return true;
    throw new Problem(`${network.name} calls posts gone that are there. Nothing was removed.`, 502);
  });
  if (isThere) round.postToCheck = undefined;
  return isThere === true;
}

/** Queues replies for removal, or for the owner's decision. They stay tracked, since they may come back. */
export async function flagAsGone(
  poll: Poll,
  replies: FollowedReply[],
  { isDoubtful }: { isDoubtful?: true } = {},
): Promise<void> {
  const { services, network } = poll.round;
  const place = { path: poll.announcement.path, network: network.name, isDoubtful };
  const newlyGone = replies.filter(({ isGone }) => !isGone);
  const records = newlyGone.map(({ commentId, reader }) => ({ commentId, reader, ...place }));
  await recordGone(services.store, records);
  for (const reply of newlyGone) reply.isGone = true;
}

/** Stops tracking each gone reply whose comment has been removed, and cancels the removal of any that is back. */
export async function recheckGone(poll: Poll, isBack: (id: string) => boolean): Promise<void> {
  const { round, conversation } = poll;
  const { store } = round.services;
  const gone = conversation.replies.filter(({ isGone }) => isGone);
  await mapConcurrent(gone, async (reply) => {
    const { comment } = await findByTicket(store, proofOf(reply));
    if (comment && isTakenDown(comment))
      conversation.replies = conversation.replies.filter((other) => other !== reply);
    else if (isBack(reply.id)) {
      await forgetGone(store, [reply.commentId]);
      Object.assign(reply, { isGone: undefined, askedAt: undefined });
    }
  });
}
