import { expect, test } from "vitest";
import { allRoutes } from "../../src/web/routes.ts";
import { deploy, times, TOKEN } from "../support/deployment.js";
import { HOUR, skipAhead } from "../support/time.js";

/** As after a crash between a decision and the tidying of the queue. */
async function withStaleMarks(app, count) {
  const ids = await app.submitAll(times(count, () => ({})));
  const marks = app.blobs.keys("queue/waiting/").map((key) => [key, app.blobs.entries.get(key)]);
  await app.decideAll("reject", ids);
  for (const [key, { text }] of marks) app.blobs.put(key, text);
  skipAhead(HOUR);
}

test("no GET writes to the store or to GitHub, and none sends mail", async () => {
  const app = await deploy();
  const comment = await app.publish();
  await withStaleMarks(app, 2);
  const id = await app.submit();
  await app.desk();
  const paths = Object.keys(allRoutes({})).flatMap((route) => route.match(/(?<=^GET ).*/) ?? []);
  const [stored, mails] = [app.blobs.dump(), app.mails.length];
  app.github.calls.length = 0;

  for (const path of paths)
    for (const one of [id, comment.id])
      await app.get(`${path}?path=posts/kites&word=sample&id=${one}`, { cookie: app.cookie });
  expect(paths.length).toBeGreaterThan(15);
  expect(app.blobs.dump()).toBe(stored);
  expect(app.github.calls.filter((call) => !call.startsWith("GET"))).toEqual([]);
  expect(app.mails).toHaveLength(mails);
});

test("the hourly run deletes what a crash has left in the queue", async () => {
  const app = await deploy();
  await withStaleMarks(app, 7);
  const id = await app.submit();
  await app.upkeep();
  expect(app.waiting()).toEqual([id]);
});

test("the checks try a write to GitHub when their button is pressed", async () => {
  const app = await deploy();
  app.github.fail("POST", () => Response.json({ message: "Not accessible" }, { status: 403 }));
  expect((await app.desk("/checks")).body).toContain("The token can read owner/blog");
  expect((await app.post("/postbag/desk/checks", { token: TOKEN })).body).toContain("✗ GitHub");
});
