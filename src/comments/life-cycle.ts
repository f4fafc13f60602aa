import { DAY } from "../base/time.ts";
import type { Actor, Claim, Decision, Note, Status, Submission } from "./submission.ts";

/* The state changes of a submission, which is what a reader sent for a moderator to decide on. */

/** Returns the changed submission, or undefined if the change does not apply in its current state. */
export type Transition = (submission: Submission) => Submission | undefined;

/** How long a submission keeps its text in each of these states. */
export const TEXT_RETENTION = { approved: 7 * DAY, rejected: 7 * DAY, blocked: 30 * DAY };

/** Spread over a submission, this erases the sender's personal details. */
export const NO_PERSONAL_DETAILS = {
  email: undefined,
  ip: undefined,
  browser: undefined,
  referrer: undefined,
};

export function decisionBy({ kind, name, byHand }: Actor): Decision {
  return { kind, name, byHand: byHand || undefined, at: Date.now() };
}

/** new → blocked. A moderation rule sets the submission aside, and it never waits for a moderator. */
export function blocked(draft: Submission, blockedFor: Note): Submission {
  return { ...draft, status: "blocked", blockedFor, decision: { kind: "rule", at: draft.sentAt } };
}

/** waiting → approved or rejected. Erases personal details, and `claims`, which mark approvals under way. */
export function toDecided(status: "approved" | "rejected", decision: Decision): Transition {
  const changes = { ...NO_PERSONAL_DETAILS, claims: [], status, decision };
  return (submission) =>
    submission.status === "waiting" ? { ...submission, ...changes } : undefined;
}

/** rejected or blocked → waiting, for as long as the submission's text is kept. */
export function toRestored(restoredAt: number): Transition {
  return (submission) => {
    if (!canRestore(submission)) return undefined;
    const { status, blockedFor } = submission;
    // Notes tell the moderator that it was restored, and why a rule had blocked it.
    const noted = withNotes(submission, { kind: "restored", detail: status }, blockedFor);
    return { ...noted, status: "waiting", restoredAt, decision: undefined, blockedFor: undefined };
  };
}

type Wording = Pick<Submission, "name" | "url" | "parent" | "html" | "markdown">;

/** approved → waiting, once git has lost the approval. `wording` is the comment as it was last published. */
export function toLost(wording: Partial<Wording>, claim: Claim): Transition {
  const changes = { status: "waiting", restoredAt: Date.now(), decision: undefined } as const;
  return (submission) =>
    submission.status === "approved"
      ? withNotes({ ...submission, ...wording, ...changes, claims: [claim] }, { kind: "lost" })
      : undefined;
}

export function wasLost({ notes }: Submission): boolean {
  return notes.some(({ kind }) => kind === "lost");
}

/** Any other state → deleted (by its writer), which is final, or removed (by a moderator). */
export function toTakenDown(decision: Decision): Transition {
  const changes: Pick<Submission, "status" | "changedAt"> =
    decision.kind === "writer"
      ? { status: "deleted", changedAt: decision.at }
      : { status: "removed" };
  return (submission) =>
    submission.status === "deleted" || submission.status === changes.status
      ? undefined
      : { ...erased(submission), ...changes, decision };
}

export function canRestore({ status, decision }: Submission): boolean {
  if (status !== "rejected" && status !== "blocked") return false;
  return Date.now() < (decision?.at ?? 0) + TEXT_RETENTION[status];
}

export function isTakenDown({ status }: { status: Status }): boolean {
  return status === "removed" || status === "deleted";
}

/** Erases a submission except for its state and what an old moderation link needs to say what was decided. */
export function erased(
  submission: Pick<Submission, "id" | "status" | "sentAt"> & Partial<Submission>,
): Submission {
  const { id, status, sentAt, post, decision, replaces, commentId, changedAt } = submission;
  const blank = { name: "", markdown: "", html: "", notify: false, notes: [], claims: [] };
  const kept = { id, status, sentAt, post, decision, replaces, commentId, changedAt };
  return { ...blank, ...kept, path: post?.path ?? "" };
}

export function withNotes(submission: Submission, ...more: (Note | undefined)[]): Submission {
  const notes = [...submission.notes, ...more].filter((note) => note !== undefined);
  const distinct = new Map(notes.map((note) => [`${note.kind} ${note.detail ?? ""}`, note]));
  return { ...submission, notes: [...distinct.values()] };
}
