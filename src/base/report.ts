import { messageOf } from "./problem.ts";
import { cleanLine } from "./text.ts";

/** One line, whatever the error quotes. */
export function report(what: string, error: unknown): void {
  console.error(`Postbag ${what}: ${cleanLine(messageOf(error))}`);
}

/** For work whose failure must not fail the caller. Tells whether it went through. */
export async function tryTo(what: string, work: () => Promise<unknown>): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    report(`could not ${what}`, error);
    return false;
  }
}
