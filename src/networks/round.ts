import { Postponed, problemOf, type Problem } from "../base/problem.ts";
import type { Saved } from "../moderation/intake/save-submission.ts";
import type { Services } from "../ports/services.ts";
import type { Network } from "./clients/network.ts";

/** One thread may be at fault, but this many are a sign of the network. */
const MAX_FAILURES = 3;

/** One hour's visit to one network. It ends when time or calls run out, and the next one goes on. */
export class Round {
  /** The new submissions, of which the moderators are told once the reading is done. */
  readonly saved: Saved[] = [];
  /** A post that the profile has just listed, until the network has confirmed that it is there. */
  postToCheck?: string;
  /** How much has been left undone so far. */
  skipped = 0;
  readonly #failures: Problem[] = [];
  #isPostponed = false;

  constructor(
    readonly services: Services,
    readonly network: Network,
    private readonly deadline: number,
  ) {}

  get failureCount(): number {
    return this.#failures.length;
  }

  mayGoOn(): boolean {
    const isRefused =
      this.#failures.length >= MAX_FAILURES || this.#failures.some(({ status }) => status === 429);
    return !isRefused && !this.#isPostponed && this.#hasTime();
  }

  /** For work that calls the outside. Gives nothing if it fails, or must wait for the next round. */
  call<T>(work: () => Promise<T>): Promise<T | undefined> {
    return this.#attemptIf(this.mayGoOn(), work);
  }

  /** The same for work on the store, which can go on though the network is in trouble. */
  attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    return this.#attemptIf(this.#hasTime(), work);
  }

  async #attemptIf<T>(isAllowed: boolean, work: () => Promise<T>): Promise<T | undefined> {
    try {
      if (isAllowed) return await work();
    } catch (error) {
      if (error instanceof Postponed) this.#isPostponed = true;
      else this.#failures.push(problemOf(error));
    }
    this.skipped++;
    return undefined;
  }

  #hasTime(): boolean {
    return Date.now() < this.deadline;
  }

  throwIfFailed(): void {
    if (this.#failures[0]) throw this.#failures[0];
  }
}
