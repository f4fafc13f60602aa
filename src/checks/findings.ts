import { messageOf } from "../base/problem.ts";
import type { Verdict } from "../ports/services.ts";

/** The result of one check of a site's set-up, as `postbag doctor` and the moderator's pages show it. */
export type Finding = Verdict & { check: string };

export const TONE_SYMBOLS = { good: "✓", warn: "!", bad: "✗" };

export const good = (text: string): Verdict => ({ tone: "good", text });

export const warn = (text: string): Verdict => ({ tone: "warn", text });

export const bad = (text: string): Verdict => ({ tone: "bad", text });

/** Runs the check named `check`. An error that it throws becomes a "bad" finding. */
export async function findingOf(check: string, run: () => Promise<Verdict>): Promise<Finding> {
  try {
    return { check, ...(await run()) };
  } catch (error) {
    return { check, ...bad(messageOf(error)) };
  }
}

/** Runs a check if `isPossible` is truthy. Otherwise warns that a setting which the check needs is missing. */
export function ifPossible(
  isPossible: unknown,
  check: string,
  run: () => Promise<Verdict>,
): Promise<Finding> {
  const notChecked = warn("Not checked: mend the settings first.");
  return findingOf(check, async () => (isPossible ? run() : notChecked));
}

/** Adds `faults`, which the deployed site has met in use, to the findings. Those of the same check are merged. */
export function withFaults(findings: Finding[], faults: Finding[]): Finding[] {
  const combined = findings.map((finding) => {
    const fault = faults.find(({ check }) => check === finding.check);
    if (!fault) return finding;
    const tone = finding.tone === "bad" ? "bad" : fault.tone;
    const repeatsFault = fault.text.includes(finding.text);
    const latestResult = repeatsFault ? "It still fails." : finding.text;
    return { ...fault, tone, text: `${latestResult}\n${fault.text}` };
  });
  const unmatched = faults.filter(({ check }) => !findings.some((one) => one.check === check));
  return [...combined, ...unmatched];
}

export function anyFailed(findings: Verdict[]): boolean {
  return findings.some(({ tone }) => tone === "bad");
}
