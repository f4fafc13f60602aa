import fc from "fast-check";
import { expect, test } from "vitest";
import { deploy, times } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { refusal } from "../stand-ins/github.js";
import { DAY, HOUR, skipAhead } from "../support/time.js";
import { simulateYear } from "../support/year.js";

test("approvals that race take no more deploys than there is room for", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
  const ids = await app.submitAll(times(12, () => ({})));
  await Promise.all(ids.map((id) => app.approve(id)));
  expect(app.github.commits).toHaveLength(12);
  expect(app.github.deploys).toHaveLength(3);
});

test("the result page says when, and one catch-up rebuild follows once there is room", async () => {
  const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: "3" });
  const site = new EleventySite();
  expect((await app.approve(await app.submit())).body).toContain("in a minute or two");
  await site.deployTo(app);
  const deferred = textOf((await app.approve(await app.submit())).body);
  expect(Date.parse(/after (.*? UTC)/.exec(deferred)[1]) - Date.now()).toBeGreaterThan(9.9 * DAY);

  skipAhead(9 * DAY);
  await app.upkeep();
  expect(app.github.deploys).toHaveLength(1);
  skipAhead(DAY + HOUR);
  await Promise.all([app.upkeep(), app.upkeep()]);
  expect(app.github.deploys.map(({ path }) => path)).toEqual([
    expect.any(String),
    ".postbag-rebuild",
  ]);

  await site.deployTo(app);
  skipAhead(30 * DAY);
  await app.upkeep();
  expect(app.github.deploys).toHaveLength(2);
  expect(app.blobs.dump()).not.toContain("Sample comment");
});

test("the owner's own deploy makes a catch-up needless", async () => {
  const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: "1" });
  await app.publish();
  await app.publish();
  await new EleventySite().deployTo(app);
  skipAhead(31 * DAY);
  await app.upkeep();
  expect(app.github.deploys).toHaveLength(1);
});

test("a deploy that never came is triggered again the next day", async () => {
  const app = await deploy();
  await app.publish();
  for (const [wait, deploys] of [
    [HOUR, 1],
    [DAY, 2],
    [HOUR, 2],
  ]) {
    skipAhead(wait);
    await app.upkeep();
    expect(app.github.deploys).toHaveLength(deploys);
  }
});

test.each([
  ["0", 0, "when you next deploy"],
  ["unlimited", 5, "in a minute or two"],
])("a budget of %s gives %i deploys for five approvals", async (budget, deploys, news) => {
  const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: budget });
  for (let count = 0; count < 5; count++) {
    expect(textOf((await app.approve(await app.submit())).body)).toContain(news);
  }
  await app.upkeep();
  expect(app.github.deploys).toHaveLength(deploys);
});

test("an approval that GitHub refuses uses up no deploy", async () => {
  const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: "1" });
  const id = await app.submit();
  app.github.fail("PUT", () => refusal(403, "Not allowed"), 1);
  expect((await app.approve(id)).status).toBe(502);
  await app.approve(id);
  expect(app.github.deploys).toHaveLength(1);
});

test("however approvals fall in a year, no 30 days pass the budget and none waits long", async () => {
  const busyDays = fc.array(fc.tuple(fc.nat(359), fc.integer({ min: 1, max: 30 })), {
    maxLength: 60,
    size: "max",
  });
  const property = fc.asyncProperty(
    busyDays,
    fc.integer({ min: 1, max: 20 }),
    async (days, budget) => {
      const approvals = days.flatMap(([day, count]) =>
        times(count, (n) => day * DAY + (n + 1) * 601_000),
      );
      const { busiestMonth, longestWaitInDays } = await simulateYear(approvals, budget);
      expect(busiestMonth).toBeLessThanOrEqual(budget);
      expect(longestWaitInDays).toBeLessThan(30 / (0.7 * budget) + 0.1);
    },
  );
  await fc.assert(property, { numRuns: 12, seed: 1 });
});
