import { inGroupsOf } from "../../base/concurrency.ts";
import { HOUR } from "../../base/time.ts";
import type { Reply } from "../../networks/network.ts";
import { noteGone } from "../../ports/gone-replies.ts";
import type { Announcement } from "./announcements.ts";
import type { Conversation } from "./followed-replies.ts";
import type { Round } from "./round.ts";

/** For a reply that is there, though the list leaves it out. */
const ASK_AGAIN_AFTER = 11 * HOUR;

/** A list can be cut short, and a deleted reply can take those under it out of the list. */
export async function askAboutMissing(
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

/** Stops following these, once they are noted for removal. */
export async function dropGone(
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
