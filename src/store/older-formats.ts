import * as v from "valibot";
import { isRecord } from "../base/json.ts";
import { canRestore } from "../comments/life-cycle.ts";
import { postKey, type PostList } from "../comments/posts.ts";
import { SubmissionSchema, type Submission } from "../comments/submission.ts";
import { commentIdFrom } from "../comments/thread.ts";
import type { Store } from "../ports/services.ts";

/*
 * All that Postbag does for a store that an earlier release wrote. A record is upgraded as it is read,
 * and stays as it is until its next write. Fields that were only added have a default in their schema.
 */

type Stored = Record<string, unknown>;

/** Formats 1 and 2 had sentences for notes. These are the two that more than a page depends on. */
const NOTE_KINDS = new Map([
  ["A stranger is using the author's name.", "authorsName"],
  ["The spam filter takes it for spam.", "spam"],
]);

/** Turns sentences into typed notes, and the flags `byRule` and `byReader` into the kind of the decision. */
export function upgradeSubmission({ notes, blockedFor, decision, ...rest }: Stored): Submission {
  const typed = (note: unknown): unknown =>
    typeof note === "string" ? { kind: NOTE_KINDS.get(note) ?? "verbatim", detail: note } : note;
  const { by, byRule, byReader } = isRecord(decision) ? decision : {};
  const kind = byReader ? "writer" : byRule || blockedFor ? "rule" : "moderator";
  const submission = v.parse(SubmissionSchema, {
    ...rest,
    notes: Array.isArray(notes) && notes.map(typed),
    blockedFor: typed(blockedFor),
    decision: isRecord(decision) ? { kind, name: by, ...decision } : undefined,
  });

  // Format 2 had no status for what its writer deleted: it only erased the text before its time.
  const wasErasedEarly =
    submission.name === "" && (submission.status === "waiting" || canRestore(submission));
  if (!wasErasedEarly && submission.decision?.kind !== "writer") return submission;
  const at = submission.decision?.at ?? submission.sentAt;
  return { ...submission, status: "deleted", changedAt: at, decision: { kind: "writer", at } };
}

/** An origin lists a comment's submissions. Format 2 kept only the latest edit. */
export function upgradeOrigin({ edit, ...rest }: Stored): Stored {
  return { submissions: edit ? [edit] : [], ...rest };
}

/** A ticket of format 2 lacks what was sent and when. With `sentAt` 0 and no hash, any form counts as a repeat. */
export function upgradeTicket(stored: Stored): Stored {
  if ("ids" in stored) return stored;
  return stored.submission
    ? { ids: [stored.submission], sentAt: 0 }
    : { ids: [], sentAt: 0, deletedAt: 1 };
}

/** In format 2, a reader's history listed only approvals. */
export function upgradeReader({ approved, isAuthor, ...rest }: Stored): Stored {
  if (!Array.isArray(approved)) return rest;
  return {
    history: approved.map((id: unknown) => [id, isAuthor ? "approvedAsAuthor" : "approved"]),
  };
}

/** Finds a comment's submissions in the queue's index, since formats 1 and 2 did not list them by comment. */
export async function findSubmissionsOf(store: Store, commentId: string): Promise<string[]> {
  const ids = (await store.list("queue/approved/")).map((key) =>
    key.slice(key.lastIndexOf("-") + 1),
  );
  return ids.filter((id) => commentIdFrom(id) === commentId);
}

/** Format 1 had no watch list. This gives the paths of the posts that belong on it. */
export async function findChangedPosts(
  store: Store,
  readPosts: () => Promise<PostList>,
): Promise<string[]> {
  const keys = new Set(await store.list("changes/"));
  const posts = keys.size > 0 ? (await readPosts()).all() : [];
  return posts.map(({ path }) => path).filter((path) => keys.has(`changes/${postKey(path)}`));
}

/** Formats 1 to 3 indexed a subscription by its address as it was typed, and not by its mailbox. */
export function subscriberFolders(hashes: { mailbox: string; address: string }): string[] {
  return [...new Set([hashes.mailbox, hashes.address])];
}
