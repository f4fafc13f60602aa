import { messageOf } from "../base/problem.ts";

/** The result of one check. Anything but "good" says what to do. */
export interface Finding {
  check: string;
  tone: "good" | "warn" | "bad";
  text: string;
}

export const MARKS = { good: "✓", warn: "!", bad: "✗" };

export type Verdict = Omit<Finding, "check">;

export const good = (text: string): Verdict => ({ tone: "good", text });

export const warn = (text: string): Verdict => ({ tone: "warn", text });

export const bad = (text: string): Verdict => ({ tone: "bad", text });

export async function findingOf(check: string, run: () => Promise<Verdict>): Promise<Finding> {
  try {
    return { check, ...(await run()) };
  } catch (error) {
    return { check, ...bad(messageOf(error)) };
  }
}

/** For a check that needs a setting which may be missing. */
export function ifPossible(
  isPossible: unknown,
  check: string,
  run: () => Promise<Verdict>,
): Promise<Finding> {
  return findingOf(check, async () =>
    isPossible ? run() : warn("Not checked: mend the settings first."),
  );
}

export function anyFailed(findings: Verdict[]): boolean {
  return findings.some(({ tone }) => tone === "bad");
}
