import { cleanLine } from "./text.ts";

/** A failure that a person will read. Its message gives the cause and the remedy, and no secret. */
export class Problem extends Error {
  constructor(
    message: string,
    /** The HTTP status to respond with. */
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

/** A request was refused for now, because of a concurrent write or a rate limit, and can be retried. */
export class Retryable extends Problem {
  constructor(
    message: string,
    readonly retryAfter = 0,
  ) {
    super(message, 503);
  }
}

/** An outside service sent no proper response, so a write may or may not have taken effect. */
export class Outage extends Problem {}

/** An outage that most likely means that another write came first. It is no sign that the service is down. */
export class Collision extends Outage {}

/** A commit has failed, but one of its writes got no response and may have taken effect. */
export class UnconfirmedWrite extends Problem {}

/** The mail server refused some recipients. Sending the mail again would repeat it to the others. */
export class PartlyDelivered extends Problem {}

/** The work must wait, because the current request has used up its time or its outgoing calls. */
export class Postponed extends Problem {
  constructor(cause = "This host takes only so many at a time.") {
    super(`${cause} Send it again.`, 503);
  }
}

/** Logs an error on one line, even if its message quotes several. */
export function logError(what: string, error: unknown): void {
  console.error(`Postbag ${what}: ${cleanLine(messageOf(error))}`);
}

/** Runs work whose failure is logged and must not fail the caller. Returns whether it succeeded. */
export async function tryTo(what: string, work: () => Promise<unknown>): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    logError(`could not ${what}`, error);
    return false;
  }
}

/** Resolves to undefined if the work throws `Postponed`. Any other error is passed on. */
export function unlessPostponed<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof Postponed) return undefined;
    throw error;
  });
}
