import * as v from "valibot";
import type { Store } from "../ports/services.ts";
import { Records } from "./records.ts";

/** A reply from Mastodon or Bluesky that was deleted or hidden there, but that Postbag still has as a comment. */
const GoneReplySchema = v.object({
  commentId: v.string(),
  reader: v.string(),
  path: v.string(),
  network: v.string(),
  /** Set if the network's answer cannot tell a deletion from housekeeping or a break. */
  isDoubtful: v.optional(v.boolean()),
  /** It begins as "found". Then it is either "due" to be removed, or "held" until the owner decides. */
  state: v.picklist(["found", "held", "due"]),
});
export type GoneReply = v.InferOutput<typeof GoneReplySchema>;

const GoneSchema = v.object({
  replies: v.array(GoneReplySchema),
  /** When replies were lately found gone. If a day has many, they are held, since the network may be at fault. */
  foundAt: v.array(v.number()),
});
type Gone = v.InferOutput<typeof GoneSchema>;

const records = new Records("goneReplies", GoneSchema);
const NAME = "gone";

export async function goneReplies(store: Store): Promise<GoneReply[]> {
  return (await records.get(store, NAME))?.replies ?? [];
}

export async function heldReplies(store: Store): Promise<GoneReply[]> {
  return (await goneReplies(store)).filter(({ state }) => state === "held");
}

/** Changes the one record that lists all gone replies, and returns the new list. */
export async function updateGone(store: Store, change: (gone: Gone) => Gone): Promise<GoneReply[]> {
  return (await records.updateOr(store, NAME, { replies: [], foundAt: [] }, change)).replies;
}

export async function recordGone(store: Store, found: Omit<GoneReply, "state">[]): Promise<void> {
  if (found.length === 0) return;
  await updateGone(store, ({ replies, foundAt }) => {
    const newReplies = found
      .filter((reply) => !replies.some(({ commentId }) => commentId === reply.commentId))
      .map((reply): GoneReply => ({ ...reply, state: "found" }));
    return { foundAt, replies: [...replies, ...newReplies] };
  });
}

/** Drops replies from the record: they have been removed, the owner keeps them, or they are back. */
export async function forgetGone(store: Store, commentIds: string[]): Promise<void> {
  await updateGone(store, ({ replies, foundAt }) => ({
    foundAt,
    replies: replies.filter(({ commentId }) => !commentIds.includes(commentId)),
  }));
}
