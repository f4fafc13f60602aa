import fc from "fast-check";
import crypto from "node:crypto";
import { afterEach, beforeEach, expect, vi } from "vitest";
import { HOUR, MINUTE } from "../support/time.js";
import { AIMED_FAULTS, onSimulatedClock, smtp } from "./simulation.js";

/* What the tests of random schedules share. SCHEDULES and SEED change a run. */

export const numRuns = Number(process.env.SCHEDULES ?? 100);
export const timeout = 120_000 + numRuns * 2000;

export function simulateMailAndChance() {
  const real = [Math.random, crypto.randomBytes, console.error];
  beforeEach(async () => {
    vi.doMock("nodemailer", () => ({
      createTransport: () => ({ sendMail: (mail) => smtp.send(mail) }),
    }));
    await Promise.all([import("@octokit/rest"), import("nodemailer")]);
    console.error = () => {};
  });
  afterEach(() => {
    [Math.random, crypto.randomBytes, console.error] = real;
    vi.useRealTimers();
    vi.doUnmock("nodemailer");
  });
}

/** Random steps, each with one of these actions and with the `more` that is given. */
export function randomSteps(actions, more) {
  const step = fc.record({
    action: fc.constantFrom(...actions),
    pick: fc.constantFrom(0, 0, 0, 1, 2),
    trouble: fc.constantFrom("", "", "", "", "", "", ...Object.keys(AIMED_FAULTS)),
    // Never none: a writer's words are ordered by time, and nobody sends twice in a millisecond.
    pause: fc.constantFrom(1, 30, 200, 1000, 1000, 5000, 5000, 3 * MINUTE, HOUR),
    ...more,
  });
  return fc.array(step, { minLength: 6, maxLength: 24, size: "max" });
}

/** Reads a schedule such as "approve!mailDown move!buildFails". */
export function scheduleOf(text) {
  const steps = text.split(" ").map((step) => {
    const [action, trouble] = step.split("!");
    return { action, trouble, buildFails: trouble === "buildFails" };
  });
  return { steps };
}

/** Plays the examples and then random schedules. `play` returns the promises that were broken. */
export async function playAll(schedules, examples, play) {
  const property = fc.asyncProperty(schedules, async (schedule) => {
    expect(await onSimulatedClock(() => play(schedule))).toEqual([]);
  });
  const seed = Number(process.env.SEED ?? 1);
  await fc.assert(property, {
    numRuns,
    seed,
    examples: examples.map((text) => [scheduleOf(text)]),
  });
}

/** A post's comments at every depth, as the read API gives them. */
export async function readApi(app, path, parent = "") {
  const query = new URLSearchParams({ path, parent });
  const { comments } = (await app.get(`/postbag/api/comments?${query}`)).json();
  const answered = comments.filter(({ replies }) => replies > 0);
  const replies = await Promise.all(answered.map(({ id }) => readApi(app, path, id)));
  return [...comments, ...replies.flat()];
}
