import { Problem, problemOf } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { commentIdOf, type Status, type Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { submissions } from "../ports/stored-submissions.ts";
import type { Rebuild } from "../publishing/deploy-budget.ts";
import { forgetForm } from "./intake/forget-forms.ts";
import { writeLog, type Actor } from "./log.ts";
import { mark, markOf, queue } from "./queue.ts";

/** What became of one submission. `earlier` means that it had been decided so already. */
export type Outcome =
  | { id: string; submission: Submission; earlier: boolean; warning?: string }
  | { id: string; problem: Problem };

export interface Decisions {
  /** One for each submission, in no set order. */
  outcomes: Outcome[];
  /** Missing if nothing was published. */
  rebuild?: Rebuild;
}

/** The HTTP status that fits: that of the gravest failure, if there is one. */
export function statusOf(outcomes: Outcome[]): number {
  return Math.max(200, ...outcomes.map((one) => ("problem" in one ? one.problem.status : 200)));
}

/** Nothing is wrong with the comment: its batch ended before its turn. */
export class NotYet extends Problem {
  constructor(cause: string) {
    super(`${cause} Approve it again.`, 503);
  }
}

export function isNotYet(outcome: Outcome): boolean {
  return "problem" in outcome && outcome.problem instanceof NotYet;
}

export function failure(id: string, error: unknown): Outcome {
  return { id, problem: problemOf(error) };
}

/** For a submission that is no longer waiting: fine if it went the wanted way. */
export function alreadyDecided(submission: Submission, wanted: Status): Outcome {
  const { id, status } = submission;
  if (status === wanted) return { id, submission, earlier: true };
  return failure(
    id,
    new Problem(`This comment has already been ${status}. Nothing was changed.`, 409),
  );
}

/** Gives the submission as it is to be stored, without the reader's address and IP. */
export async function prepareDecision(
  { store }: Services,
  actor: Actor,
  wanted: Submission,
): Promise<Submission> {
  const decision = {
    at: Date.now(),
    by: actor.name,
    byRule: actor.isRule,
    byReader: actor.isReader,
  };
  const decided = {
    ...wanted,
    decision,
    email: undefined,
    ip: undefined,
    browser: undefined,
    claims: [],
  };
  await mark(store, decided);
  return decided;
}

/**
 * Turns a waiting submission into the prepared one. Of several callers the first wins. `check` sees
 * the latest state, and throws to call the decision off.
 */
export async function recordDecision(
  services: Services,
  actor: Actor,
  waiting: Submission,
  decided: Submission,
  check?: (latest: Submission) => void,
): Promise<Outcome> {
  const { store } = services;
  const { value = waiting, changed } = await submissions.update(store, waiting.id, (latest) => {
    if (latest?.status !== "waiting") return undefined;
    check?.(latest);
    if (latest.revision === decided.revision) return decided;
    // Its writer has just changed it. An approval's claim would have kept them from that.
    const { markdown, html: rendered, notes, revision } = latest;
    return { ...decided, markdown, html: rendered, notes, revision };
  });
  if (!changed) return alreadyDecided(value, decided.status);
  await services.later(tidyUp(services, actor, waiting, decided));
  return { id: decided.id, submission: decided, earlier: false };
}

async function tidyUp(
  services: Services,
  actor: Actor,
  waiting: Submission,
  decided: Submission,
): Promise<void> {
  const { id, status, post } = decided;
  const action = status === "approved" ? status : actor.isReader ? "removed" : "rejected";
  await Promise.all([
    writeLog(services, actor, { action, post, commentId: commentIdOf(decided), submission: id }),
    tryTo("update the queue", () => queue.delete(services.store, markOf(waiting))),
    forgetForm(services, waiting.formId),
  ]);
}
