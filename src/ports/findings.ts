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
