import { MANY, mapSome } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { findSubmission } from "../store/submissions.ts";
import { isSameSender } from "./intake/blocked-senders.ts";
import { wordFinder } from "./intake/rules.ts";
import type { Acting } from "./log.ts";
import type { Outcome } from "./outcome.ts";
import { followAll, marksOf } from "./queue.ts";
import { reject } from "./reject.ts";
import { restore } from "./restore.ts";

/** What a flood's comments have in common. All that is given must hold. */
export interface Flood {
  /** One of the sender's submissions, which still waits. */
  sender?: string;
  /** A word, a phrase, or part of a link. */
  word?: string;
  from?: number;
  /** Always given, so that nothing is rejected which came after the moderator looked. */
  to: number;
}

/** The waiting comments that are part of it, oldest first. */
export async function findFlood(
  { store }: Services,
  { sender, word, from, to }: Flood,
  until: number,
): Promise<Submission[]> {
  const model = sender ? await findSubmission(store, sender) : undefined;
  if (model && model.status !== "waiting") {
    throw new Problem(
      "That comment has been decided, and its sender's address erased. Choose another.",
      409,
    );
  }
  const marks = await marksOf(store, "waiting", from, to);
  const hasWord = word ? wordFinder(word) : () => true;
  const found = (await followAll(store, marks, until)).filter(
    (one) => hasWord(one) && (!model || isSameSender(model, one)),
  );
  // The model goes last, so that clearing can go on if its time runs out.
  return found.sort((a, b) => Number(a.id === sender) - Number(b.id === sender));
}

/** Rejects each as the moderator would. Gives how many it got through by `until`. */
export async function rejectFlood(
  services: Acting,
  flood: Submission[],
  until: number,
): Promise<number> {
  return countDone(
    await mapSome(flood, (known) => reject(services, { id: known.id, known }), until, 2 * MANY),
  );
}

/** Restores what this moderator rejected in that time. Gives how many, and how many are left. */
export async function restoreFlood(
  services: Acting,
  [from, to]: [number, number],
  until: number,
): Promise<{ done: number; left: number }> {
  const marks = await marksOf(services.store, "rejected", from, to);
  const own = (await followAll(services.store, marks)).filter(
    ({ decision }) => decision?.name === services.actor.name,
  );
  const done = countDone(await mapSome(own, ({ id }) => restore(services, id), until, 2 * MANY));
  return { done, left: own.length - done };
}

function countDone(outcomes: Outcome[]): number {
  return outcomes.filter((outcome) => "submission" in outcome).length;
}
