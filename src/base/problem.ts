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
