import * as v from "valibot";
import { isRandomId } from "../base/ids.ts";
import { isRecord } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { canRestore } from "../comments/life-cycle.ts";
import { SubmissionSchema, type Submission } from "../comments/submission.ts";
import type { Store } from "../ports/store.ts";
import { Records } from "./records.ts";

export const submissions = new Records(
  "submissions/",
  v.pipe(v.any(), v.transform(withTypedFields), SubmissionSchema, v.transform(withDeletionNamed)),
);

export async function findSubmission(store: Store, id: string): Promise<Submission> {
  const submission = isRandomId(id) ? await submissions.get(store, id) : undefined;
  if (submission) return submission;
  throw new Problem("There is no such comment. Check that the link or id is whole.", 404);
}

/** Formats 1 and 2 had sentences for notes. These are the two that more than a page depends on. */
const OLDER_NOTES = new Map([
  ["A stranger is using the author's name.", "authorsName"],
  ["The spam filter takes it for spam.", "spam"],
]);

/** They also had flags for who decided. */
function withTypedFields(stored: Record<string, unknown>): Record<string, unknown> {
  const { notes, blockedFor, decision } = stored;
  const typed = (note: unknown): unknown =>
    typeof note === "string" ? { kind: OLDER_NOTES.get(note) ?? "verbatim", detail: note } : note;
  const { by, byRule, byReader } = isRecord(decision) ? decision : {};
  const kind = byReader ? "writer" : byRule || blockedFor ? "rule" : "moderator";
  return {
    ...stored,
    notes: Array.isArray(notes) && notes.map(typed),
    blockedFor: typed(blockedFor),
    decision: isRecord(decision) ? { kind, name: by, ...decision } : undefined,
  };
}

/** Format 2 had no state for what its writer deleted: it only erased the text before its time. */
function withDeletionNamed(submission: Submission): Submission {
  const { status, name, decision, sentAt } = submission;
  const wasErasedEarly = name === "" && (status === "waiting" || canRestore(submission));
  if (!wasErasedEarly && decision?.kind !== "writer") return submission;
  const at = decision?.at ?? sentAt;
  return { ...submission, status: "deleted", changedAt: at, decision: { kind: "writer", at } };
}
