import { mapConcurrent, STORE_CONCURRENCY } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services, ActorServices } from "../ports/services.ts";
import { requireSubmission } from "../store/submissions.ts";
import { isSameSender } from "./intake/blocked-senders.ts";
import { wordFinder } from "./intake/rules.ts";
import type { Outcome } from "./outcome.ts";
import { loadQueued, queueKeys } from "./queue.ts";
import { reject, restore } from "./reject-and-restore.ts";

/** A filter that finds a flood of spam, so that it can be rejected in bulk. Every field given must match. */
export interface FloodFilter {
  /** The id of a waiting submission that serves as an example. Comments match if they have the same sender. */
  sender?: string;
  /** A word, a phrase, or part of a link. */
  word?: string;
  from?: number;
  /** The latest time of sending. Required, so that nothing is rejected which came after the moderator looked. */
  to: number;
}

/** Returns the waiting comments that match the filter, oldest first, except that the example comes last. */
export async function findFlood(
  { store }: Services,
  { sender, word, from, to }: FloodFilter,
  deadline: number,
): Promise<Submission[]> {
  const example = sender ? await requireSubmission(store, sender) : undefined;
  if (example && example.status !== "waiting") {
    const cause = "That comment has been decided, and its sender's address erased.";
    throw new Problem(`${cause} Choose another.`, 409);
  }
  const keys = await queueKeys(store, "waiting", from, to);
  const hasWord = word ? wordFinder(word) : () => true;
  const matches = (await loadQueued(store, keys, deadline)).filter(
    (submission) => hasWord(submission) && (!example || isSameSender(example, submission)),
  );
  // Rejecting the example erases who sent it. So it goes last, in case time runs out before the rest.
  return matches.sort((a, b) => Number(a.id === sender) - Number(b.id === sender));
}

/** Rejects them all, and returns how many it got through by the deadline. */
export function rejectFlood(
  services: ActorServices,
  flood: Submission[],
  deadline: number,
): Promise<number> {
  return decideEach(flood, (spam) => reject(services, { id: spam.id, snapshot: spam }), deadline);
}

/** Undoes this moderator's rejections between two times. Returns how many were restored, and how many are left. */
export async function restoreFlood(
  services: ActorServices,
  [from, to]: [number, number],
  deadline: number,
): Promise<{ done: number; left: number }> {
  const keys = await queueKeys(services.store, "rejected", from, to);
  const ownRejections = (await loadQueued(services.store, keys)).filter(
    ({ decision }) => decision?.name === services.actor.name,
  );
  const done = await decideEach(ownRejections, ({ id }) => restore(services, id), deadline);
  return { done, left: ownRejections.length - done };
}

/** Calls `decide` on each submission until the deadline, and returns how many calls succeeded. */
async function decideEach(
  submissions: Submission[],
  decide: (submission: Submission) => Promise<Outcome>,
  deadline: number,
): Promise<number> {
  const concurrency = 2 * STORE_CONCURRENCY;
  const outcomes = await mapConcurrent(submissions, decide, { deadline, concurrency });
  return outcomes.filter((outcome) => !("problem" in outcome)).length;
}
