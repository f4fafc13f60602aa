import { Problem, problemOf } from "../base/problem.ts";
import type { Status, Submission } from "../comments/submission.ts";
import type { Rebuild } from "../publishing/deploy-budget.ts";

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
  constructor(cause = "This host takes only so many at a time.") {
    super(`${cause} Send it again.`, 503);
  }
}

export function isNotYet(outcome: Outcome): boolean {
  return "problem" in outcome && outcome.problem instanceof NotYet;
}

export function failure(id: string, error: unknown): Outcome {
  return { id, problem: problemOf(error) };
}

/** For a submission that a step did not apply to: fine if it is in the wanted state anyway. */
export function alreadyDecided(submission: Submission, wanted: Status): Outcome {
  const { id, status } = submission;
  if (status === wanted) return { id, submission, earlier: true };
  const cause =
    status === "deleted"
      ? "Its writer has deleted this comment."
      : `This comment has already been ${status}.`;
  const isGone = wanted === "waiting" && status !== "approved";
  return failure(id, new Problem(`${cause} Nothing was changed.`, isGone ? 410 : 409));
}
