import { tryTo } from "../base/problem.ts";
import { isTakenDown, type Transition } from "../comments/life-cycle.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { submissions } from "../store/submissions.ts";
import { deleteForm } from "./intake/delete-forms.ts";
import { addToQueue, queue, queueKeyOf } from "./queue.ts";

export interface UpdateResult {
  /** As it now is. */
  submission: Submission;
  changed: boolean;
}

/**
 * Changes a stored submission, of which `seen` is the caller's copy, and keeps the queue's index in step.
 * The transition runs again on the latest state, so of several callers the first wins. It returns undefined
 * where it does not apply, and may throw to call the change off.
 */
export async function updateSubmission(
  services: Services,
  seen: Submission,
  transition: Transition,
): Promise<UpdateResult> {
  const { store } = services;
  const wanted = transition(seen);
  if (!wanted) return { submission: seen, changed: false };
  const hasNewKey = queueKeyOf(wanted) !== queueKeyOf(seen);
  if (hasNewKey && !isTakenDown(wanted)) await addToQueue(store, wanted);
  const { value = seen, changed } = await submissions.update(
    store,
    seen.id,
    (latest) => latest && transition(latest),
  );
  if (changed && hasNewKey) {
    const deletingKey = tryTo("update the queue", () => queue.delete(store, queueKeyOf(seen)));
    // The host's form service need not keep its copy of what no longer waits.
    const formId = seen.status === "waiting" ? seen.formId : undefined;
    await services.inBackground(Promise.all([deletingKey, deleteForm(services, formId)]));
  }
  return { submission: value, changed };
}
