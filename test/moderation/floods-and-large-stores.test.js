import { expect, test } from "vitest";
import { postHash } from "../../src/comments/posts.ts";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, setEnvironment, times, TOKEN, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { DAY, HOUR, MINUTE, skipAhead } from "../support/time.js";

async function callsOf(app, work) {
  app.blobs.calls = [];
  await work();
  return app.blobs.calls.length;
}

test("an older store is read in once, and then neither an idle run nor a search grows with its age", async () => {
  const app = await deploy();
  for (let index = 0; index < 300; index++)
    app.blobs.put(`changes/${postHash(`old/${index}`)}`, '{"changes":[]}');
  for (let index = 0; index < 30_000; index++)
    app.blobs.put(`log/${Date.now() - index * MINUTE}-x`, "{}");
  const comment = { id: "a", date: "", comment: "<p>Not built yet</p>" };
  const change = { id: "a", commentId: "a", comment, at: Date.now(), deferred: false };
  app.blobs.put(`changes/${postHash("posts/soup")}`, JSON.stringify({ changes: [change] }));
  await app.upkeep();
  await app.desk();
  skipAhead(HOUR);

  expect(Object.keys((await app.get("/postbag/api/thread")).json().changed)).toEqual([
    "posts/soup",
  ]);
  expect(await callsOf(app, () => app.upkeep())).toBeLessThanOrEqual(30);
  expect(
    await callsOf(app, async () =>
      expect((await app.desk("/published?q=built")).body).toContain("Not built yet"),
    ),
  ).toBeLessThanOrEqual(3);
});

test("hourly runs erase what grows old between them", async () => {
  const app = await deploy();
  await app.reject(await app.submit({ comment: "To be erased" }));
  skipAhead(7 * DAY - 3.5 * HOUR);
  for (let hour = 0; hour < 4; hour++, skipAhead(HOUR)) await app.upkeep();
  expect(app.blobs.dump()).toContain("To be erased");
  await app.upkeep();
  expect(app.blobs.dump()).not.toContain("To be erased");
});

const spam = (index) => ({
  name: `Spam ${index}`,
  comment: `Buy at https://pills.example/${index}`,
  ip: `198.51.100.${index % 2}`,
});

browserTest(
  "a flood is cleared in a few taps, which can be undone, and the real comment is mailed first",
  async (phone) => {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
    await app.submitAll([...times(60, spam), { comment: "A real sample" }]);
    const page = await phone({ javaScriptEnabled: false });
    await page.goto(`${app.url}/postbag/desk`);
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");

    await follow(page, "Select or filter");
    await follow(page, "Reject all from this sender");
    await inspect(page, "flood-confirm");
    await follow(page, "Reject 30 comments");
    await inspect(page, "flood-cleared");
    expect(app.waiting()).toHaveLength(31);
    await follow(page, "Undo");
    expect(app.waiting()).toHaveLength(61);

    await follow(page, "Back to the waiting");
    await follow(page, "Select or filter");
    await follow(page, "Reject many at once");
    await inspect(page, "flood-form");
    await page.getByLabel("With this word").fill("Pills.example");
    await follow(page, "Find them");
    const [late] = (await app.submitAll([{ comment: "Is pills.example safe?" }])).slice(-1);
    await follow(page, "Reject 60 comments");
    expect(app.waiting()).toEqual([expect.any(String), late]);

    setEnvironment({ POSTBAG_MAILS_PER_HOUR: "20" });
    app.blobs.calls = [];
    await app.upkeep();
    expect(app.mails.map(({ text }) => /A real sample|safe\?/.exec(text)[0])).toEqual([
      "A real sample",
      "safe?",
    ]);
    expect(app.blobs.calls.find((call) => call.includes("/outbox/"))).toContain(app.waiting()[0]);
    expect(app.blobs.keys("outbox/")).toEqual([]);
  },
);

test("a stretch of time is given in the site's time zone", async () => {
  const app = await deploy();
  await new EleventySite({}, { timeZone: "Asia/Tokyo" }).goLive(app);
  for (const time of ["09:59:59", "10:00:00", "10:30:59", "10:31:00"])
    await app.submit({}, { created_at: `2026-01-05T${time}Z` });
  expect(textOf((await app.desk()).body)).toContain("2026-01-05 19:30 Tokyo");
  const stretch = { token: TOKEN, from: "2026-01-05T19:00", to: "2026-01-05T19:30" };
  expect((await app.post("/postbag/desk/clear", stretch)).body).toContain("2 comments rejected");
  expect((await app.post("/postbag/desk/clear", { token: TOKEN })).status).toBe(400);
});

test("sends that fail use none of the quota", async () => {
  const app = await deploy();
  app.mailbox.down = true;
  await app.submit();
  for (let minute = 0; minute < 25; minute++, skipAhead(MINUTE)) await app.upkeep();
  app.mailbox.down = false;
  await app.upkeep();
  expect(app.mails).toMatchObject([{ subject: expect.stringMatching(/^Comment from/) }]);
});

test("submissions whose events never came are picked up at a steady pace, even if all have one time", async () => {
  const app = await deploy({ ...WITH_NETLIFY_TOKEN, POSTBAG_MAILS_PER_HOUR: "0" });
  const created_at = new Date().toISOString();
  times(120, () => app.accept({}, { created_at }));
  // Time runs out while the first are being stored.
  app.blobs.intercept = (request, proceed) => {
    if (request.method === "PUT" && request.url.includes("/submissions/")) skipAhead(1000);
    return proceed();
  };
  const counts = [];
  for (let run = 0; run < 3; run++) counts.push((await app.upkeep(), app.waiting().length));
  expect(counts).toEqual([50, 100, 120]);
});

test("a batch on many posts is one commit, which neither a rival nor a broken thread stops", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
  const paths = times(50, (index) => `posts/p${index}`);
  app.listPosts(Object.fromEntries(paths.map((path) => [path, {}])));
  app.github.put("README.md", "The owner's");
  const rival = { comments: [{ id: "rival", comment: "<p>Meanwhile</p>" }] };
  app.github.fail(
    "PATCH",
    (proceed) => (app.github.put("posts/p7.11tydata.json", JSON.stringify(rival)), proceed()),
    1,
  );
  const batch = async () =>
    (await app.decideAll("approve", await app.submitAll(paths.map((path) => ({ path }))))).body;

  expect(await batch()).toContain("50 comments approved");
  expect(app.github.commits).toHaveLength(3);
  expect(app.github.files.size).toBe(51);
  expect(app.github.comments("posts/p7")).toHaveLength(2);
  expect(Object.keys((await app.get("/postbag/api/thread")).json().changed)).toHaveLength(50);

  app.github.put("posts/p20.11tydata.json", "{ broken");
  expect(await batch()).toContain("49 comments approved");
  expect(app.waiting()).toHaveLength(1);
  expect(app.github.commits.length < 15).toBe(true);
});

test("under netlify dev, the pages say that approving is real, and the form is not checked", async () => {
  const app = await deploy();
  app.site.deploy = { context: "dev" };
  expect((await app.open(await app.submit())).body).toContain("commits to your real repository");
  expect(textOf((await app.desk("/checks")).body)).toMatch(/real repository.*! Form\s*Not checked/);
});

test("what Netlify Forms would not delete at once is deleted by the hourly run", async () => {
  const app = await deploy(WITH_NETLIFY_TOKEN);
  const id = await app.submit({}, { created_at: new Date(Date.now() - 8 * DAY).toISOString() });
  app.api.fail("DELETE", () => new Response(null, { status: 429 }), 1);
  await app.reject(id);
  await app.upkeep();
  expect(app.api.submissions).toEqual([]);
  expect(app.blobs.keys("undeleted/")).toEqual([]);
});
