import { describe, expect, test } from "vitest";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, OWNER, setEnvironment, times, TOKEN } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { refusal } from "../stand-ins/github.js";
import { DAY, skipAhead } from "../support/time.js";

const POSTS = times(5, (index) => `posts/${index}`);

/** A site with this many comments waiting, on five posts. */
async function withWaiting(count, settings) {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0", ...settings });
  app.listPosts(
    Object.fromEntries(POSTS.map((path, index) => [path, { title: `Sample post ${index}` }])),
  );
  const start = Date.now() - DAY;
  const payloads = times(count, (index) =>
    app.accept(
      { path: POSTS[index % 5], comment: `Sample ${index}` },
      { created_at: new Date(start + index * 1000) },
    ),
  );
  await Promise.all(payloads.toReversed().map((payload) => app.site.sendEvent(payload)));
  return app;
}
const shown = ({ body }) => texts(dom(body), ".card .text");

browserTest(
  "20 waiting comments on 5 posts are published with one tap, for one deploy",
  async (phone) => {
    const app = await withWaiting(20, { POSTBAG_PUBLIC_LOG: "true" });
    const page = await phone({ javaScriptEnabled: false });
    await page.goto(`${app.url}/postbag/desk`);
    await inspect(page, "desk-sign-in");
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");
    await follow(page, "Select or filter");
    await follow(page, "Select all");
    await inspect(page, "desk-selecting");
    await follow(page, "Approve selected");
    expect(await page.locator("h1").innerText()).toBe("20 comments published");
    await inspect(page, "desk-results");
    expect(POSTS.map((path) => app.github.comments(path).length)).toEqual([4, 4, 4, 4, 4]);
    expect(app.github.commits).toHaveLength(5);
    expect(app.github.deploys).toEqual([app.github.commits.at(-1)]);

    await follow(page, "Published");
    await page.getByLabel("Words or name").fill("sample 17");
    await follow(page, "Find");
    await inspect(page, "desk-search");
    await follow(page, "Reply, edit or remove");
    await page.getByText("Edit", { exact: true }).tap();
    await page.getByText("Remove", { exact: true }).tap();
    await inspect(page, "desk-comment");
    await follow(page, "Remove from the site");
    await inspect(page, "desk-removed");
    expect(app.github.published("posts/2")).toHaveLength(3);
    await follow(page, "Log");
    await inspect(page, "desk-log");

    await app.reject((await app.submitAll([{ path: POSTS[0] }]))[0], { block: "on" });
    await app.submit({ path: POSTS[0] });
    await follow(page, "Rejected");
    await inspect(page, "desk-rejected");
    await follow(page, "Blocked");
    await inspect(page, "desk-blocked");
    await page.goto(`${app.url}/postbag/modlog`);
    await inspect(page, "modlog");
  },
);

describe("the queue", () => {
  test("is oldest first, paged and filtered by post", async () => {
    const app = await withWaiting(55);
    expect(shown(await app.desk())).toEqual(times(50, (index) => `Sample ${index}`));
    expect(shown(await app.desk("?page=2"))).toEqual(times(5, (index) => `Sample ${50 + index}`));
    expect(shown(await app.desk("?path=posts/1"))).toEqual(
      times(11, (index) => `Sample ${1 + index * 5}`),
    );
  });

  test("makes at most 10 more store calls with 5,000 waiting than with 50", async () => {
    const app = await withWaiting(50);
    await app.desk();
    async function calls() {
      app.blobs.calls = [];
      expect(shown(await app.desk())).toHaveLength(50);
      return app.blobs.calls.length;
    }
    const few = await calls();
    const [mark] = app.blobs.keys("queue/waiting/");
    const [id, record] = [
      mark.slice(-32),
      app.blobs.entries.get(`submissions/${mark.slice(-32)}`).text,
    ];
    for (const copy of times(4950, (index) => String(index).padStart(32, "0"))) {
      app.blobs.put(mark.replace(id, copy), '{"markedAt":0}');
      app.blobs.put(`submissions/${copy}`, record.replace(id, copy));
    }
    expect((await calls()) - few).toBeLessThanOrEqual(10);
    expect((await app.desk()).body).toContain("Waiting (5,000)");
  });

  test("is offered after a decision from a mail's link", async () => {
    const app = await withWaiting(3);
    const [first, second, third] = app.waiting();
    expect((await app.approve(second)).body).toContain(`moderate?id=${first}`);
    expect((await app.open(second)).body).not.toContain(first);
    expect((await app.reject(first)).body).toContain(`moderate?id=${third}`);
    expect((await app.reject(third)).body).not.toContain("Next waiting");
  });
});

describe("a batch", () => {
  test.each([1, 5])(
    "that fails at commit %i says what went through, and still deploys once",
    async (failing) => {
      const app = await withWaiting(5);
      let writes = 0;
      app.github.fail("PUT", (proceed) =>
        ++writes === failing ? refusal(403, "Not allowed") : proceed(),
      );
      const reply = await app.decideAll("approve", app.waiting());
      expect(reply.status).toBe(502);
      expect(textOf(reply.body)).toMatch(
        new RegExp(
          `^.*4 comments approved.*Did not go through.*Sample ${failing - 1} .*lacks a permission.*Went through`,
        ),
      );
      expect(app.waiting()).toHaveLength(1);
      expect(app.github.deploys).toEqual([app.github.commits.at(-1)]);
    },
  );

  test("from a stale page leaves what was decided meanwhile", async () => {
    const app = await withWaiting(3);
    const ids = app.waiting();
    await app.approve(ids[0]);
    const reply = await app.decideAll("reject", ids);
    expect(reply.status).toBe(409);
    expect(app.waiting()).toEqual([]);
    expect(textOf(reply.body)).toMatch(/2 comments rejected.*already been approved/);
    expect(app.github.commits).toHaveLength(1);
    expect((await app.decideAll("approve", [])).body).toContain("No comment was selected");
  });
});

describe("the door", () => {
  test("shows nothing and changes nothing without the token, and keeps what was sent", async () => {
    const app = await withWaiting(1);
    const [id] = app.waiting();
    for (const path of [
      "",
      "/rejected",
      "/blocked",
      "/published",
      "/comment",
      "/log",
      "/checks",
      "/api/waiting",
    ]) {
      expect((await app.get(`/postbag/desk${path}`)).body).toMatch(
        /Sign in|Send the moderator's token/,
      );
    }
    const refused = await app.decideAll("approve", [id], { token: "wrong" });
    expect(refused.status).toBe(401);
    expect(dom(refused.body).querySelector("[name=id]").value).toEqual(id);
    await app.desk();
    const headers = { cookie: app.cookie, origin: "https://elsewhere.example" };
    expect(
      (await app.post("/postbag/desk/decide", { id, action: "approve" }, headers)).status,
    ).toBe(403);
    // Such a request has no cookie, and must not be carried along by the sign-in page.
    expect(
      (await app.decideAll("approve", [id], { token: "wrong" }, { origin: headers.origin })).status,
    ).toBe(403);
    app.site.deploy = { context: "deploy-preview" };
    expect((await app.decideAll("approve", [id])).status).toBe(403);
    expect(app.waiting()).toEqual([id]);
  });

  test("leads back only to the desk", async () => {
    const app = await deploy();
    const after = async (to) =>
      (await app.post("/postbag/desk", { token: TOKEN, to })).headers.get("location");
    expect(await after("/postbag/desk/log?page=2")).toBe("/postbag/desk/log?page=2");
    expect(await after("//elsewhere.example")).toBe("/postbag/desk");
  });
});

test("a rejection can be undone for 7 days, and then its text is erased", async () => {
  const app = await deploy();
  const [kept, lost] = [
    await app.submit({ comment: "Kept" }),
    await app.submit({ comment: "Lost" }),
  ];
  await app.decideAll("reject", [kept, lost]);
  skipAhead(6 * DAY);
  await app.upkeep();
  expect(shown(await app.desk("/rejected")).sort()).toEqual(["Kept", "Lost"]);
  await app.decideAll("restore", [kept]);
  skipAhead(1.1 * DAY);
  expect((await app.decideAll("restore", [lost])).status).toBe(410);
  await app.upkeep();
  expect(app.blobs.dump()).not.toContain("Lost");
  await app.decideAll("approve", app.waiting());
  expect(app.github.comments()).toMatchObject([{ markdown: "Kept" }]);
});

describe("several moderators", () => {
  const SECOND = "second-sample-token-456789";
  const MODERATORS = { POSTBAG_MODERATORS: `Second sample <second@example.org> ${SECOND}` };

  test("are all mailed, and the log says who did what and why", async () => {
    const app = await deploy({ ...MODERATORS, POSTBAG_NAME: "First sample" });
    await app.approve(await app.submit());
    await app.reject(await app.submit(), { token: SECOND, reason: "Off <topic>" });
    expect(app.mails[0].recipients).toEqual([OWNER, "second@example.org"]);
    expect(texts(dom((await app.desk("/log")).body), ".card")).toEqual([
      expect.stringMatching(
        /^Second sample rejected a comment on Kites Reason: Off <topic> 20.* UTC/,
      ),
      expect.stringMatching(/^First sample approved a comment on Kites 20/),
    ]);
  });

  test("need no POSTBAG_TOKEN, and one who is taken off the list is signed out", async () => {
    const app = await deploy({ ...MODERATORS, POSTBAG_TOKEN: "", POSTBAG_EMAIL: "" });
    const { cookie } = await app.approve(await app.submit(), { token: SECOND });
    setEnvironment({ POSTBAG_MODERATORS: `Other <other@example.org> ${TOKEN}` });
    expect((await app.approve(await app.submit(), { token: "" }, { cookie })).status).toBe(401);
  });

  test("who share a token are named as a bad setting, without the token", async () => {
    const app = await deploy({ POSTBAG_MODERATORS: `Twin <twin@example.org> ${TOKEN}` });
    const { status, body } = await app.get("/postbag/desk");
    expect(status).toBe(500);
    expect(body.includes("POSTBAG_MODERATORS is not valid")).toBe(true);
    expect(body.includes(TOKEN)).toBe(false);
  });
});

test("the public log is opt-in, and shows no rejected text and nothing private", async () => {
  const app = await deploy();
  const spam = { name: "Secret name", email: "secret@example.org", comment: "Secret text" };
  await app.reject(await app.submit({ ...spam, path: "Secret path" }), { reason: "Secret reason" });
  expect((await app.get("/postbag/modlog")).status).toBe(404);
  setEnvironment({ POSTBAG_PUBLIC_LOG: "true" });
  await app.reject(await app.submit(spam), { reason: "Advertising" });
  const { body } = await app.get("/postbag/modlog");
  expect(textOf(body)).toContain("The moderator rejected a comment on Kites Reason: Advertising");
  expect(body).not.toMatch(/secret|@example|[0-9a-f]{32}/i);
});
