import { tryTo } from "../base/problem.ts";
import { isTakenDown, type Transition } from "../comments/life-cycle.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { submissions } from "../store/submissions.ts";
import { deleteFormCopy } from "./intake/delete-forms.ts";
import { addToQueue, queue, queueKeyOf } from "./queue.ts";

export interface UpdateResult {
  /** The submission after the update. */
  submission: Submission;
  changed: boolean;
}

/**
 * Changes a stored submission, and keeps the queue's index in step. `seen` is the caller's copy, which may
 * be stale: `transition` runs again on the latest state, so if callers race, the first wins. `transition`
 * returns undefined where it does not apply, and throws to abort.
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
  // Removed and deleted submissions are not in the index.
  if (hasNewKey && !isTakenDown(wanted)) await addToQueue(store, wanted);
  const change = (latest?: Submission): Submission | undefined => latest && transition(latest);
  const { value = seen, changed } = await submissions.update(store, seen.id, change);
  if (changed && hasNewKey) {
    const deletingKey = tryTo("update the queue", () => queue.delete(store, queueKeyOf(seen)));
    // Once it is decided, the copy in the host's form service is deleted.
    const formId = seen.status === "waiting" ? seen.formId : undefined;
    await services.inBackground(Promise.all([deletingKey, deleteFormCopy(services, formId)]));
  }
  return { submission: value, changed };
}
