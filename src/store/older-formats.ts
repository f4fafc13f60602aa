import * as v from "valibot";
import { isRecord } from "../base/json.ts";
import { canRestore } from "../comments/life-cycle.ts";
import { postHash, type PostList } from "../comments/posts.ts";
import { SubmissionSchema, type Submission } from "../comments/submission.ts";
import { commentIdFrom } from "../comments/thread.ts";
import type { Store } from "../ports/services.ts";

/*
 * Reads what earlier releases wrote to the store, whose layouts are numbered "formats". A record is upgraded as
 * it is read, and is saved that way at its next write. A field that was only added has a default in its schema.
 */

type RawRecord = Record<string, unknown>;

/** Formats 1 and 2 stored notes to the moderator as sentences. Code acts on these two. The rest are only shown. */
const NOTE_KINDS = new Map([
  ["A stranger is using the author's name.", "authorsName"],
  ["The spam filter takes it for spam.", "spam"],
]);

const upgradeNote = (note: unknown): unknown =>
  typeof note === "string" ? { kind: NOTE_KINDS.get(note) ?? "verbatim", detail: note } : note;

/** Turns sentences into typed notes, and the flags `byRule` and `byReader` into the kind of the decision. */
export function upgradeSubmission({ notes, blockedFor, decision, ...rest }: RawRecord): Submission {
  const { by, byRule, byReader } = isRecord(decision) ? decision : {};
  const kind = byReader ? "writer" : byRule || blockedFor ? "rule" : "moderator";
  const submission = v.parse(SubmissionSchema, {
    ...rest,
    notes: Array.isArray(notes) && notes.map(upgradeNote),
    blockedFor: upgradeNote(blockedFor),
    decision: isRecord(decision) ? { kind, name: by, ...decision } : undefined,
  });

  // Format 2 had no status "deleted". A writer's deletion shows as a decision by the writer, or as a text that was
  // erased before its retention was over.
  const shouldHaveText = submission.status === "waiting" || canRestore(submission);
  const wasErasedEarly = shouldHaveText && submission.name === "";
  if (!wasErasedEarly && submission.decision?.kind !== "writer") return submission;
  const at = submission.decision?.at ?? submission.sentAt;
  return { ...submission, status: "deleted", changedAt: at, decision: { kind: "writer", at } };
}

/** An origin lists the submissions that a published comment came from. Format 2 kept only the latest edit. */
export function upgradeOrigin({ edit, ...rest }: RawRecord): RawRecord {
  return { submissions: edit ? [edit] : [], ...rest };
}

/** A ticket lets a reader's browser edit or delete its comment. Format 2 did not record what was sent, or when. */
export function upgradeTicket(ticket: RawRecord): RawRecord {
  if ("ids" in ticket) return ticket;
  // Today's tickets have a hash of the text, to tell a resent form from a corrected one. These have none.
  if (ticket.submission) return { ids: [ticket.submission], sentAt: 0 };
  // The writer deleted it before its form came. The time is unknown, and any but 0 marks it as deleted.
  return { ids: [], sentAt: 0, deletedAt: 1 };
}

/** In format 2, a reader's history listed only approvals. */
export function upgradeReader({ approved, isAuthor, ...rest }: RawRecord): RawRecord {
  if (!Array.isArray(approved)) return rest;
  const ruling = isAuthor ? "approvedAsAuthor" : "approved";
  return { history: approved.map((id: unknown) => [id, ruling]) };
}

/** Finds a comment's submissions in the queue's index, since formats 1 and 2 did not list them by comment. */
export async function findSubmissionsOf(store: Store, commentId: string): Promise<string[]> {
  const keys = await store.list("queue/approved/");
  const ids = keys.map((key) => key.slice(key.lastIndexOf("-") + 1));
  return ids.filter((id) => commentIdFrom(id) === commentId);
}

/** Returns the paths of the posts with recent changes, since format 1 kept no list of them (the watch list). */
export async function findChangedPosts(
  store: Store,
  readPosts: () => Promise<PostList>,
): Promise<string[]> {
  const keys = new Set(await store.list("changes/"));
  const posts = keys.size > 0 ? (await readPosts()).all() : [];
  return posts.map(({ path }) => path).filter((path) => keys.has(`changes/${postHash(path)}`));
}

/** The key prefixes under which an address's subscriptions may be. Formats 1 to 3 did not normalise the address. */
export function subscriberFolders(hashes: { mailbox: string; address: string }): string[] {
  return [...new Set([hashes.mailbox, hashes.address])];
}
