import { DAY } from "../base/time.ts";
import type { Actor, Decision, Note, Status, Submission } from "./submission.ts";

/* Every change of a submission's state. A transition gives nothing where it does not apply. */

export type Transition = (submission: Submission) => Submission | undefined;

/** How long a submission keeps its text in each of these states. */
export const TEXT_KEPT = { approved: 7 * DAY, rejected: 7 * DAY, blocked: 30 * DAY };

export const NO_ADDRESSES = {
  email: undefined,
  ip: undefined,
  browser: undefined,
  referrer: undefined,
};

export function decisionBy({ kind, name }: Actor): Decision {
  return { kind, name, at: Date.now() };
}

/** On arrival: a rule sets it aside, and it never waits. */
export function blocked(draft: Submission, blockedFor: Note): Submission {
  return { ...draft, status: "blocked", blockedFor, decision: { kind: "rule", at: draft.sentAt } };
}

/** waiting → approved or rejected. The sender's addresses are erased. */
export function decided(status: "approved" | "rejected", decision: Decision): Transition {
  const ending = { ...NO_ADDRESSES, claims: [], status, decision };
  return (submission) =>
    submission.status === "waiting" ? { ...submission, ...ending } : undefined;
}

/** rejected or blocked → waiting, for as long as it has its text. */
export function restored(restoredAt: number): Transition {
  return (submission) => {
    if (!canRestore(submission)) return undefined;
    const { status, blockedFor } = submission;
    const noted = withNotes(submission, { kind: "restored", detail: status }, blockedFor);
    return { ...noted, status: "waiting", restoredAt, decision: undefined, blockedFor: undefined };
  };
}

/** Any other state → deleted by its writer, or removed by a moderator. Nothing leads on from those. */
export function takenDown(decision: Decision): Transition {
  const ending: Pick<Submission, "status" | "changedAt"> =
    decision.kind === "writer"
      ? { status: "deleted", changedAt: decision.at }
      : { status: "removed" };
  return (submission) =>
    isTakenDown(submission) ? undefined : { ...erased(submission), ...ending, decision };
}

export function canRestore({ status, decision }: Submission): boolean {
  if (status !== "rejected" && status !== "blocked") return false;
  return Date.now() < (decision?.at ?? 0) + TEXT_KEPT[status];
}

export function isTakenDown({ status }: { status: Status }): boolean {
  return status === "removed" || status === "deleted";
}

/** Keeps the state, and only what an old link needs to say what was decided. */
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
