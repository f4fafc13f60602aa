import { cleanLine } from "./text.ts";

/** A failure that a person will read. Its message gives the cause and the remedy, and no secret. */
export class Problem extends Error {
  constructor(
    message: string,
    /** The HTTP status that fits it. */
    readonly status = 500,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function problemOf(error: unknown): Problem {
  return error instanceof Problem ? error : new Problem(`Unexpected error: ${messageOf(error)}`);
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && "code" in error && error.code === code;
}

/** It was turned down for now, by a rival write or a rate limit, and trying again will do. */
export class Retryable extends Problem {
  constructor(
    message: string,
    readonly retryAfter = 0,
  ) {
    super(message, 503);
  }
}

/** There was no proper answer, so a write may have landed or not. */
export class Outage extends Problem {}

/** A commit has failed, but one of its writes got no answer and may have landed. */
export class UnconfirmedWrite extends Problem {}

/** The server refused some of a mail's recipients. Sending it again would repeat it to the others. */
export class PartlyDelivered extends Problem {}

/** Nothing is wrong with the work: this request has no time or no calls left for it. */
export class Postponed extends Problem {
  constructor(cause = "This host takes only so many at a time.") {
    super(`${cause} Send it again.`, 503);
  }
}

/** One line, whatever the error quotes. */
export function logError(what: string, error: unknown): void {
  console.error(`Postbag ${what}: ${cleanLine(messageOf(error))}`);
}

/** For work whose failure must not fail the caller. Tells whether it went through. */
export async function tryTo(what: string, work: () => Promise<unknown>): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    logError(`could not ${what}`, error);
    return false;
  }
}

/** Gives nothing for work that is postponed. */
export function unlessPostponed<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof Postponed) return undefined;
    throw error;
  });
}
