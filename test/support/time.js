import { onTestFinished, vi } from "vitest";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Moves the calendar on for the rest of the test. Timers keep running in real time. */
export function skipAhead(time) {
  const now = Date.now();
  vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true, advanceTimeDelta: 5 });
  vi.setSystemTime(now + time);
  onTestFinished(() => vi.useRealTimers());
}
