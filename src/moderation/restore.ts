import { Problem } from "../base/problem.ts";
import { restored } from "../comments/life-cycle.ts";
import { commentIdOf } from "../comments/submission.ts";
import { commentIdFrom } from "../comments/thread.ts";
import { findSubmission } from "../store/submissions.ts";
import { liftBlock } from "./intake/blocked-senders.ts";
import { correctFilter } from "./intake/spam.ts";
import { logDecision, type ServicesWithActor } from "./log.ts";
import { alreadyDecided, failure, type Outcome } from "./outcome.ts";
import { recordInHistory } from "./readers/known-readers.ts";
import { updateSubmission } from "./update-submission.ts";

/** Puts a rejected or blocked comment back among the waiting, and undoes what that cost its sender. */
export async function restore(services: ServicesWithActor, id: string): Promise<Outcome> {
  const { store } = services;
  try {
    const seen = await findSubmission(store, id);
    const { submission, changed } = await updateSubmission(services, seen, restored(Date.now()));
    const { status, reader } = submission;
    if (status === "rejected" || status === "blocked")
      throw new Problem(`This comment was ${status} too long ago to be restored.`, 410);
    if (status !== "waiting") return alreadyDecided(submission, "waiting");
    await Promise.all([
      recordInHistory(store, reader, commentIdFrom(id), undefined),
      liftBlock(store, commentIdOf(seen)),
      changed && seen.blockedFor?.kind === "spam" && correctFilter(services, seen, false),
      changed && logDecision(services, "restored", seen),
    ]);
    return { id, submission, earlier: !changed };
  } catch (error) {
    return failure(id, error);
  }
}
