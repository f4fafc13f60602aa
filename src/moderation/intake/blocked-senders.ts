import * as v from "valibot";
import { hashOf } from "../../base/ids.ts";
import { unsharedIpPrefixOf } from "../../base/ip-addresses.ts";
import { Problem } from "../../base/problem.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { ActorServices, Store } from "../../ports/services.ts";
import { Records } from "../../store/records.ts";
import { writeLog } from "../log.ts";

const BlockSchema = v.object({
  /** The id of the comment whose rejection made the block. It is also the salt of the hashes. */
  commentId: v.string(),
  name: v.string(),
  at: v.number(),
  /** Hashes of the sender's email and IP address, or of their account on Mastodon or Bluesky. */
  marks: v.array(v.string()),
});
export type Block = v.InferOutput<typeof BlockSchema>;

const BlocksSchema = v.object({
  senders: v.array(BlockSchema),
  /** When blocks were lifted, by their `commentId`, so that a restore cannot undo that. */
  lifted: v.optional(v.record(v.string(), v.number())),
});

export const blocks = new Records("blocks", BlocksSchema);
const RECORD = "senders";

function hashesOf({ email, ip, source, reader }: Submission, salt: string): string[] {
  const socialAccount = source ? reader : undefined;
  const identifiers = [email?.toLowerCase(), unsharedIpPrefixOf(ip), socialAccount];
  return identifiers.flatMap((text) => (text ? hashOf(`${salt} ${text}`) : []));
}

export function isSameSender(one: Submission, other: Submission): boolean {
  return (
    one.id === other.id || hashesOf(one, "").some((hash) => hashesOf(other, "").includes(hash))
  );
}

export async function blockedSenders(store: Store): Promise<Block[]> {
  return (await blocks.get(store, RECORD))?.senders ?? [];
}

export async function isSenderBlocked(store: Store, submission: Submission): Promise<boolean> {
  return (await blockedSenders(store)).some(({ commentId, marks }) =>
    hashesOf(submission, commentId).some((hash) => marks.includes(hash)),
  );
}

/** Blocks whoever sent it. Returns false if it has no email address, IP address or account. */
export async function blockSender(store: Store, submission: Submission): Promise<boolean> {
  const commentId = commentIdOf(submission);
  const hashes = hashesOf(submission, commentId);
  if (hashes.length === 0) return false;
  const block = { commentId, name: submission.name, at: Date.now(), marks: hashes };
  await blocks.update(store, RECORD, (record) => {
    const others = record?.senders.filter((other) => other.commentId !== commentId) ?? [];
    return { ...record, senders: [...others, block] };
  });
  return true;
}

export async function removeBlockIfAny(store: Store, commentId: string): Promise<boolean> {
  const { changed } = await blocks.update(store, RECORD, (record) => {
    const senders = record?.senders.filter((block) => block.commentId !== commentId);
    const lifted = { ...record?.lifted, [commentId]: Date.now() };
    return senders && senders.length !== record?.senders.length ? { senders, lifted } : undefined;
  });
  return changed;
}

export async function unblock(services: ActorServices, commentId: string): Promise<void> {
  if (!(await removeBlockIfAny(services.store, commentId))) {
    throw new Problem("That sender is not blocked. Nothing was changed.", 409);
  }
  await writeLog(services, { action: "unblocked", commentId });
}
