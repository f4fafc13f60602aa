import * as v from "valibot";
import type { Store } from "../ports/services.ts";
import { Records } from "./records.ts";

/** A reply that its network no longer shows to everyone, and that is still on the site or the desk. */
const GoneReplySchema = v.object({
  commentId: v.string(),
  reader: v.string(),
  path: v.string(),
  network: v.string(),
  /** Once "found", it is "due" to be removed, or "held" for the owner's word. */
  state: v.picklist(["found", "held", "due"]),
});
export type GoneReply = v.InferOutput<typeof GoneReplySchema>;

const GoneSchema = v.object({
  replies: v.array(GoneReplySchema),
  /** One time for each reply that has lately gone. */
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

/** Gives the replies as they now are. */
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

/** For those that are removed, that the owner keeps, or that are back. */
export async function forgetGone(store: Store, commentIds: string[]): Promise<void> {
  await updateGone(store, ({ replies, foundAt }) => ({
    foundAt,
    replies: replies.filter(({ commentId }) => !commentIds.includes(commentId)),
  }));
}
