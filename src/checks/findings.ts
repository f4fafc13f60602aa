import { messageOf } from "../base/problem.ts";
import type { Verdict } from "../ports/services.ts";

/** A verdict, with the name of its check. */
export type Finding = Verdict & { check: string };

export const TONE_SYMBOLS = { good: "✓", warn: "!", bad: "✗" };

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

/** Faults that were found apart are added to the finding of the same name, or else stand alone. */
export function withFaults(findings: Finding[], faults: Finding[]): Finding[] {
  const combined = findings.map((finding) => {
    const fault = faults.find(({ check }) => check === finding.check);
    if (!fault) return finding;
    const tone = finding.tone === "bad" ? "bad" : fault.tone;
    const present = fault.text.includes(finding.text) ? "It still fails." : finding.text;
    return { ...fault, tone, text: `${present}\n${fault.text}` };
  });
  const alone = faults.filter(({ check }) => !findings.some((one) => one.check === check));
  return [...combined, ...alone];
}

export function anyFailed(findings: Verdict[]): boolean {
  return findings.some(({ tone }) => tone === "bad");
}
