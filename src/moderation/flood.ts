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

/** A flood is a mass of spam. This filter describes its comments, which must match every field that is given. */
export interface Flood {
  /** The id of a waiting submission, whose sender has sent them all. */
  sender?: string;
  /** A word, a phrase, or part of a link. */
  word?: string;
  from?: number;
  /** Always given, so that nothing is rejected which came after the moderator looked. */
  to: number;
}

/** The waiting comments that match the filter, oldest first. */
export async function findFlood(
  { store }: Services,
  { sender, word, from, to }: Flood,
  deadline: number,
): Promise<Submission[]> {
  const example = sender ? await requireSubmission(store, sender) : undefined;
  if (example && example.status !== "waiting") {
    throw new Problem(
      "That comment has been decided, and its sender's address erased. Choose another.",
      409,
    );
  }
  const keys = await queueKeys(store, "waiting", from, to);
  const hasWord = word ? wordFinder(word) : () => true;
  const found = (await loadQueued(store, keys, deadline)).filter(
    (one) => hasWord(one) && (!example || isSameSender(example, one)),
  );
  // Rejecting the example erases who sent it. So it goes last, in case time runs out before the rest.
  return found.sort((a, b) => Number(a.id === sender) - Number(b.id === sender));
}

/** Rejects them all, and returns how many it got through by the deadline. */
export function rejectFlood(
  services: ActorServices,
  flood: Submission[],
  deadline: number,
): Promise<number> {
  return decideEach(flood, (known) => reject(services, { id: known.id, known }), deadline);
}

/** Undoes the rejections that this moderator made in that time. Returns how many are done, and how many left. */
export async function restoreFlood(
  services: ActorServices,
  [from, to]: [number, number],
  deadline: number,
): Promise<{ done: number; left: number }> {
  const keys = await queueKeys(services.store, "rejected", from, to);
  const own = (await loadQueued(services.store, keys)).filter(
    ({ decision }) => decision?.name === services.actor.name,
  );
  const done = await decideEach(own, ({ id }) => restore(services, id), deadline);
  return { done, left: own.length - done };
}

async function decideEach(
  submissions: Submission[],
  decide: (submission: Submission) => Promise<Outcome>,
  deadline: number,
): Promise<number> {
  const concurrency = 2 * STORE_CONCURRENCY;
  const outcomes = await mapConcurrent(submissions, decide, { deadline, concurrency });
  return outcomes.filter((outcome) => "submission" in outcome).length;
}
