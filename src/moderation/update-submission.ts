import { tryTo } from "../base/report.ts";
import { isTakenDown, type Step } from "../comments/life-cycle.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { submissions } from "../store/submissions.ts";
import { forgetForm } from "./intake/delete-forms.ts";
import { mark, markOf, queue } from "./queue.ts";

export interface Stepped {
  /** As it now is. */
  submission: Submission;
  changed: boolean;
}

/**
 * Changes the state of a stored submission. The step runs again on the latest state, so of
 * several callers the first wins. It may throw to call the change off.
 */
export async function takeStep(services: Services, seen: Submission, step: Step): Promise<Stepped> {
  const { store } = services;
  const wanted = step(seen);
  if (!wanted) return { submission: seen, changed: false };
  const isMoving = markOf(wanted) !== markOf(seen);
  if (isMoving && !isTakenDown(wanted)) await mark(store, wanted);
  const { value = seen, changed } = await submissions.update(
    store,
    seen.id,
    (latest) => latest && step(latest),
  );
  if (changed && isMoving) {
    const unmarking = tryTo("update the queue", () => queue.delete(store, markOf(seen)));
    const formId = seen.status === "waiting" ? seen.formId : undefined;
    await services.later(Promise.all([unmarking, forgetForm(services, formId)]));
  }
  return { submission: value, changed };
}
