import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import type { Proof } from "../moderation/readers/tickets.ts";
import { Records } from "../store/records.ts";
import type { Announcement } from "./announcements.ts";
import type { Round } from "./round.ts";

/**
 * Postbag's record of a reply on Mastodon or Bluesky, which it follows in order to copy edits and deletions.
 * The record is stored before the reply becomes a comment, so that no deletion is missed.
 */
const FollowedReplySchema = v.object({
  id: v.string(),
  at: v.number(),
  commentId: v.string(),
  /** A hash of its writer's account. */
  reader: v.string(),
  /** The version of the reply that was last made into a submission. It is undefined until then. */
  version: v.optional(v.string()),
  /** When the reply was last looked up by its id, because the network's list of replies left it out. */
  askedAt: v.optional(v.number()),
  /** True once the reply has been recorded as deleted, or as no longer public. */
  isGone: v.optional(v.boolean()),
});
export type FollowedReply = v.InferOutput<typeof FollowedReplySchema>;

/** The replies to one announcement, which is the owner's post on the network that links to a post of the site. */
const ConversationSchema = v.object({
  replies: v.array(FollowedReplySchema),
  /** Hashed ids of replies that were once not public. They are barred for good: a network may not say so twice. */
  withheld: v.array(v.string()),
});
export type Conversation = v.InferOutput<typeof ConversationSchema>;

/** What the steps of polling one announcement share. They change `conversation` in place. */
export interface Poll {
  round: Round;
  announcement: Announcement;
  conversation: Conversation;
}

export const hashId = (id: string): string => hashOf(id, 12);

export function isWithheld({ withheld }: Conversation, id: string): boolean {
  return withheld.includes(hashId(id));
}

export const conversations = new Records("conversations", ConversationSchema);

/** Loads an announcement's conversation from the store. `save` writes it back if it has changed. */
export async function openConversation(
  { services: { store }, network }: Round,
  announcementId: string,
): Promise<{ conversation: Conversation; save: () => Promise<void> }> {
  const name = hashOf(`${network.idNamespace} ${announcementId}`);
  const conversation = (await conversations.get(store, name)) ?? { replies: [], withheld: [] };
  let savedJson = JSON.stringify(conversation);
  async function save(): Promise<void> {
    if (JSON.stringify(conversation) === savedJson) return;
    await conversations.set(store, name, conversation);
    savedJson = JSON.stringify(conversation);
  }
  return { conversation, save };
}

/** Makes the proof of authorship for an edit or deletion. The account stands in for a browser's secret. */
export function proofOf({ reader, commentId }: Pick<FollowedReply, "reader" | "commentId">): Proof {
  return { reader, ticket: commentId };
}
