import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import type { Proof } from "../moderation/readers/tickets.ts";
import { Records } from "../store/records.ts";
import type { Round } from "./round.ts";

/** A reply is noted before it is taken in, so that its deletion is found whatever fails in between. */
const FollowedReplySchema = v.object({
  id: v.string(),
  at: v.number(),
  commentId: v.string(),
  /** A hash of its writer's account. */
  reader: v.string(),
  /** The one that has been taken in. Missing until one has. */
  version: v.optional(v.string()),
  /** When the network was last asked about it, since its list left it out. */
  askedAt: v.optional(v.number()),
  /** It has been reported as deleted, or as no longer public. */
  isGone: v.optional(v.boolean()),
});
export type FollowedReply = v.InferOutput<typeof FollowedReplySchema>;

const ConversationSchema = v.object({
  replies: v.array(FollowedReplySchema),
  /** Hashes of the ids of those that were once not public. A network does not always say so again. */
  withheld: v.array(v.string()),
});
export type Conversation = v.InferOutput<typeof ConversationSchema>;

export const shortHashOf = (id: string): string => hashOf(id, 12);

export function isWithheld({ withheld }: Conversation, id: string): boolean {
  return withheld.includes(shortHashOf(id));
}

const conversations = new Records("conversations", ConversationSchema);

/** What is known of the replies to one announcement. `save` writes it, if it has been changed. */
export async function openConversation(
  { services: { store }, network }: Round,
  announcementId: string,
): Promise<{ conversation: Conversation; save: () => Promise<void> }> {
  const name = hashOf(`${network.idNamespace} ${announcementId}`);
  const conversation = (await conversations.get(store, name)) ?? { replies: [], withheld: [] };
  let saved = JSON.stringify(conversation);
  async function save(): Promise<void> {
    if (JSON.stringify(conversation) !== saved) await conversations.set(store, name, conversation);
    saved = JSON.stringify(conversation);
  }
  return { conversation, save };
}

/** The network vouches for a reply's writer as a browser's secret does for a reader. */
export function proofOf({ reader, commentId }: Pick<FollowedReply, "reader" | "commentId">): Proof {
  return { reader, ticket: commentId };
}
