import { Postponed, Problem, problemOf } from "../base/problem.ts";
import type { Status, Submission } from "../comments/submission.ts";
import type { RebuildTime } from "../publishing/deploy-budget.ts";

/** The result of approving, rejecting or restoring a submission. */
export type Outcome =
  | { id: string; submission: Submission; wasAlreadyDone: boolean; warning?: string }
  | { id: string; problem: Problem };

export interface BatchResult {
  /** One for each submission, in no set order. */
  outcomes: Outcome[];
  /** When the site will be rebuilt. Missing if nothing was published. */
  rebuild?: RebuildTime;
}

/** The HTTP status for a batch: the highest among its failures, or 200. */
export function statusOf(outcomes: Outcome[]): number {
  return Math.max(200, ...outcomes.map((one) => ("problem" in one ? one.problem.status : 200)));
}

export function isPostponed(outcome: Outcome): boolean {
  return "problem" in outcome && outcome.problem instanceof Postponed;
}

export function failure(id: string, error: unknown): Outcome {
  return { id, problem: problemOf(error) };
}

/** The outcome for a submission that was decided before: a success if it has the wanted status, else a failure. */
export function alreadyDecided(submission: Submission, { wanted }: { wanted: Status }): Outcome {
  const { id, status } = submission;
  if (status === wanted) return { id, submission, wasAlreadyDone: true };
  const byModerator = `This comment has already been ${status}.`;
  const cause = status === "deleted" ? "Its writer has deleted this comment." : byModerator;
  // Wanting "waiting" means restoring. That is too late (410 Gone) once the text has been erased.
  const isPastRestoring = wanted === "waiting" && status !== "approved";
  return failure(id, new Problem(`${cause} Nothing was changed.`, isPastRestoring ? 410 : 409));
}
