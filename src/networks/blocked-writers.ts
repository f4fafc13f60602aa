import { inGroupsOf } from "../base/concurrency.ts";
import type { Reply } from "./clients/network.ts";
import type { Round } from "./round.ts";

/**
 * Marks as not public each reply whose writer the owner has blocked on the network. Each writer is asked about
 * once in a round. Returns undefined if that has failed, since none of the replies can then be taken.
 */
export async function withBlocksApplied(
  round: Round,
  ownerPostId: string,
  replies: Reply[],
): Promise<Reply[] | undefined> {
  const { network, isBlocked } = round;
  const { blockedAmong } = network;
  if (!blockedAmong) return replies;
  const accounts = new Set(replies.flatMap(({ writer }) => (writer.isOwner ? [] : writer.account)));
  for (const group of inGroupsOf(
    30,
    [...accounts].filter((account) => !isBlocked.has(account)),
  )) {
    const blocked = await round.call(() => blockedAmong(group, ownerPostId));
    if (!blocked) return undefined;
    for (const account of group) isBlocked.set(account, blocked.includes(account));
  }
  return replies.map((reply) =>
    isBlocked.get(reply.writer.account) ? { ...reply, isPublic: false } : reply,
  );
}
