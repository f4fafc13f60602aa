import { Problem } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { findSubmission, submissions } from "../ports/stored-submissions.ts";
import { liftBlock } from "./intake/blocked-senders.ts";
import { correctFilter, TAKEN_FOR_SPAM } from "./intake/spam.ts";
import { writeLog, type Actor } from "./log.ts";
import { canRestore, mark, markOf, queue } from "./queue.ts";
import { failure, type Outcome } from "./record-decision.ts";

/** Puts a rejected or blocked comment back among the waiting. */
export async function restore(services: Services, actor: Actor, id: string): Promise<Outcome> {
  const { store } = services;
  try {
    const seen = await findSubmission(store, id);
    if (seen.status === "waiting") return { id, submission: seen, earlier: true };
    if (!canRestore(seen)) throw cannotRestore(seen);
    // The note also keeps the rules from publishing it.
    const note = `It was ${seen.status}, and then restored. ${seen.blockedFor ?? ""}`.trim();
    const restored = (latest: Submission): Submission => ({
      ...latest,
      status: "waiting",
      notes: [...new Set([...latest.notes, note])],
      decision: undefined,
      blockedFor: undefined,
    });
    await mark(store, restored(seen));
    const { value = seen, changed } = await submissions.update(store, id, (latest) =>
      latest && markOf(latest) === markOf(seen) && canRestore(latest)
        ? restored(latest)
        : undefined,
    );
    if (!changed && value.status !== "waiting") throw cannotRestore(value);
    if (changed) await tidyUp(services, actor, seen);
    return { id, submission: value, earlier: !changed };
  } catch (error) {
    return failure(id, error);
  }
}

async function tidyUp(services: Services, actor: Actor, before: Submission): Promise<void> {
  const { store } = services;
  const { id, post } = before;
  const commentId = commentIdOf(before);
  await Promise.all([
    tryTo("update the queue", () => queue.delete(store, markOf(before))),
    before.blockedFor === TAKEN_FOR_SPAM && correctFilter(services, before, false),
    tryTo("lift a block", () => liftBlock(store, commentId)),
    writeLog(services, actor, { action: "restored", post, commentId, submission: id }),
  ]);
}

function cannotRestore({ status }: Submission): Problem {
  return status === "approved"
    ? new Problem("This comment has been approved. Nothing was changed.", 409)
    : new Problem(`This comment was ${status} too long ago to be restored.`, 410);
}
