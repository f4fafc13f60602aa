import { Postponed, problemOf, type Problem } from "../base/problem.ts";
import type { Saved } from "../moderation/intake/save-submission.ts";
import type { Services } from "../ports/services.ts";
import type { Network } from "./clients/network.ts";

/** One failure may be the fault of one thread. This many suggest that the network is down. */
const MAX_FAILURES = 3;

/** Runs the steps of one hourly poll of Mastodon or Bluesky, and collects their failures instead of throwing. */
export class Round {
  /** The submissions saved so far. The moderators are notified of them once polling has finished. */
  readonly saved: Saved[] = [];
  /** The id of a post that exists. The server must find it, once, before it is believed that a reply is gone. */
  postToCheck?: string;
  /** Whether the owner has blocked an account, for those that the network has been asked about. */
  readonly isBlocked = new Map<string, boolean>();
  /** How many steps have failed or been skipped so far. */
  skipped = 0;
  readonly #failures: Problem[] = [];
  /** Whether the run has used up the time or the outgoing calls that the host allows. */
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
    const isRateLimited = this.#failures.some(({ status }) => status === 429);
    const isDown = this.#failures.length >= MAX_FAILURES;
    return !isRateLimited && !isDown && !this.#isPostponed && this.#hasTime();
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
