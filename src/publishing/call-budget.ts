/** What one change to a thread file may take: a read, a second one if it is large or missing, and a write. */
export const CALLS_PER_THREAD = 3;

/** How many more calls to the outside one request may make. Work that repeats asks before each round. */
export class CallBudget {
  #left: number;

  constructor(
    private readonly size = Infinity,
    /** The budget that this is a share of. */
    private readonly whole?: CallBudget,
  ) {
    this.#left = size;
  }

  get isRationed(): boolean {
    return this.size < Infinity;
  }

  /** False, and spends nothing, if there are not that many left. */
  spend(calls = 1): boolean {
    if (calls > this.#left || this.whole?.spend(calls) === false) return false;
    this.#left -= calls;
    return true;
  }

  /** For work that goes on side by side, so that none starves the others. */
  shareAmong(parts: number): CallBudget {
    return new CallBudget(this.size / parts, this);
  }
}
