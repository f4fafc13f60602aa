import { Postponed, problemOf, type Problem } from "../base/problem.ts";
import type { Saved } from "../moderation/intake/save-submission.ts";
import type { Services } from "../ports/services.ts";
import type { Network } from "./clients/network.ts";

/** One failure may be the fault of one thread. This many suggest that the network is down. */
const MAX_FAILURES = 3;

/** One hourly run's polling of Mastodon or Bluesky. It stops when time or calls run out, or after failures. */
export class Round {
  /** The submissions saved so far. The moderators are notified of them once polling has finished. */
  readonly saved: Saved[] = [];
  /** A post known to exist, for testing the server before a deletion is believed. Cleared once tested. */
  postToCheck?: string;
  /** How many steps have failed or been skipped so far. */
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

  canContinue(): boolean {
    const isRefused =
      this.#failures.length >= MAX_FAILURES || this.#failures.some(({ status }) => status === 429);
    return !isRefused && !this.#isPostponed && this.#hasTime();
  }

  /** Runs a step that makes HTTP requests. Returns undefined if it fails, or must wait for the next round. */
  call<T>(work: () => Promise<T>): Promise<T | undefined> {
    return this.#attemptIf(this.canContinue(), work);
  }

  /** Like `call`, for a step that works on the store. It runs even if the network is failing. */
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
