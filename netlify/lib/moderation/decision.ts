import { Problem, problemOf } from "../comments/problem.ts";
import { tryTo } from "./effort.ts";
import type { Services } from "./services.ts";
import {
  forgetForm,
  mark,
  markOf,
  queue,
  type Status,
  type Submission,
  submissions,
} from "./submissions.ts";

/** What became of one submission. `earlier` means that it had been decided so already. */
export type Outcome =
  | { id: string; submission: Submission; earlier: boolean; warning?: string }
  | { id: string; problem: Problem };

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

/**
 * Turns a waiting submission into a decided one, without the reader's address and IP. Of several
 * callers the first wins. `check` sees the latest state, and throws to call the decision off.
 */
export async function recordDecision(
  services: Services,
  waiting: Submission,
  changes: Partial<Submission> & { status: Status },
  check?: (latest: Submission) => void,
): Promise<Outcome> {
  const { store } = services;
  const decision = { at: Date.now() };
  const decided = { ...waiting, ...changes, decision, email: undefined, ip: undefined, claims: [] };
  await mark(store, decided);
  const { value = waiting, changed } = await submissions.update(store, waiting.id, (latest) => {
    if (latest?.status !== "waiting") return undefined;
    check?.(latest);
    return decided;
  });
  if (!changed) return alreadyDecided(value, changes.status);
  await services.later(tidyUp(services, waiting));
  return { id: decided.id, submission: decided, earlier: false };
}

async function tidyUp(services: Services, waiting: Submission): Promise<void> {
  await Promise.all([
    tryTo("update the queue", () => queue.delete(services.store, markOf(waiting))),
    forgetForm(services, waiting.formId),
  ]);
}
