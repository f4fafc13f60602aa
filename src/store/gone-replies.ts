import * as v from "valibot";
import type { Store } from "../ports/services.ts";
import { Records } from "./records.ts";

/** A reply from Mastodon or Bluesky that was deleted or hidden there, and is still on the site or the desk. */
const GoneReplySchema = v.object({
  commentId: v.string(),
  reader: v.string(),
  path: v.string(),
  network: v.string(),
  /** It begins as "found". Then it is either "due" to be removed, or "held" until the owner decides. */
  state: v.picklist(["found", "held", "due"]),
});
export type GoneReply = v.InferOutput<typeof GoneReplySchema>;

const GoneSchema = v.object({
  replies: v.array(GoneReplySchema),
  /** When each of the latest was found. Many in one day are held, since the network may be at fault. */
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

/** Changes the record, and returns its replies. */
export async function updateGone(store: Store, change: (gone: Gone) => Gone): Promise<GoneReply[]> {
  return (await records.updateOr(store, NAME, { replies: [], foundAt: [] }, change)).replies;
}

export async function recordGone(store: Store, found: Omit<GoneReply, "state">[]): Promise<void> {
  if (found.length === 0) return;
  await updateGone(store, ({ replies, foundAt }) => {
    const fresh = found.filter((one) => !replies.some((old) => old.commentId === one.commentId));
    return {
      foundAt,
      replies: [...replies, ...fresh.map((one) => ({ ...one, state: "found" as const }))],
    };
  });
}

/** Drops replies from the record: they have been removed, the owner keeps them, or they are back. */
export async function forgetGone(store: Store, commentIds: string[]): Promise<void> {
  await updateGone(store, ({ replies, foundAt }) => ({
    foundAt,
    replies: replies.filter(({ commentId }) => !commentIds.includes(commentId)),
  }));
}
