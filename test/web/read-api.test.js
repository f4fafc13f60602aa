import { expect, test } from "vitest";
import { deploy, KITES, times } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { MINUTE, skipAhead } from "../support/time.js";

const entry = (id, more) => ({
  id,
  date: "2026-01-02T10:00:00.000Z",
  name: "Sample",
  comment: `<p>${id}</p>`,
  ...more,
});
const idsIn = ({ comments }) => comments.map(({ id }) => id);

test("top-level comments and replies are paged apart, with counts and nothing private", async () => {
  const app = await deploy();
  const comments = [
    ...times(25, (index) => entry(`top${index}`, { email: "left-by-hand@example.org" })),
    ...times(3, (index) => entry(`reply${index}`, { parent: "top1" })),
    entry("deeper", { parent: "reply0", comment: "<script>alert(1)</script>loose" }),
  ];
  app.github.put(KITES, JSON.stringify({ comments }));
  await new EleventySite().deployTo(app);
  const fresh = await app.publish({ parent: "top1", email: "reader@example.org" });
  app.github.calls = [];

  expect((await app.read()).comments).toHaveLength(20);
  expect(await app.read("limit=2&offset=1")).toEqual({
    total: 25,
    comments: [entry("top1", { replies: 4 }), entry("top2", { replies: 0 })],
  });
  expect(idsIn(await app.read("parent=top1&offset=2"))).toEqual(["reply2", fresh.id]);
  expect((await app.read("parent=reply0")).comments[0].comment).toBe("<p>loose</p>");
  expect(await app.read("offset=99")).toEqual({ total: 25, comments: [] });
  expect([...app.site.files.values()].join()).not.toContain("@example.org");
  expect(JSON.stringify(await app.read("parent=top1"))).not.toMatch(/@|203\.0/);
  expect(app.github.calls).toEqual([]);
});

test("a bad request is named, and is not cached", async () => {
  const app = await deploy();
  for (const [query, status, named] of [
    ["path=posts/nowhere", 404, "path"],
    ["", 400, "path"],
    ["path=posts/kites&parent=nobody", 404, "parent"],
    ...["0", "101", "-1", "1.5", "ten"].map((limit) => [
      `path=posts/kites&limit=${limit}`,
      400,
      "limit",
    ]),
    ["path=posts/kites&offset=-1", 400, "offset"],
  ]) {
    const reply = await app.get(`/postbag/api/comments?${query}`);
    expect(reply.status).toEqual(status);
    expect(reply.json().error).toContain(named);
    expect(reply.headers.has("netlify-cdn-cache-control")).toBe(false);
  }
});

test("replies are cached under a tag that an approval purges, and hardly at all just after one", async () => {
  const app = await deploy();
  const cache = async () => (await app.get("/postbag/api/comments?path=posts/kites")).headers;
  await app.publish();
  expect(app.api.purged).toContain((await cache()).get("netlify-cache-tag"));

  app.api.fail("POST", () => new Response(null, { status: 429 }), 1);
  expect((await app.approve(await app.submit())).status).toBe(200);
  skipAhead(-1000);
  expect((await cache()).get("netlify-cdn-cache-control")).toBe("public, durable, s-maxage=1");
  skipAhead(MINUTE);
  expect((await cache()).get("netlify-cdn-cache-control")).toBe("public, durable, s-maxage=300");
});

test("a comment approved during a build stays, and one deleted by hand goes once that is built", async () => {
  const app = await deploy();
  const site = new EleventySite();
  const first = await app.publish();
  await site.pull(app.github);
  const second = await app.publish();
  await site.goLive(app);
  await app.upkeep();
  expect(site.page()).not.toContain(second.id);
  expect(idsIn(await app.read())).toEqual([first.id, second.id]);

  app.github.put(KITES, JSON.stringify({ comments: [first] }));
  await site.deployTo(app);
  expect(idsIn(await app.read())).toEqual([first.id]);
});

test("a build outside git counts as having all that was approved before it", async () => {
  const app = await deploy();
  await app.publish();
  await new EleventySite().goLive(app);
  const later = await app.publish();
  expect(idsIn(await app.read())).toEqual([later.id]);
});

test("a commit that lands in the checkout during a build does not count as built", async () => {
  const app = await deploy();
  const site = await new EleventySite().commit();
  const { id } = await app.publish();
  const [{ message }] = app.github.commits;
  const commit = [
    "-c",
    "user.name=S",
    "-c",
    "user.email=s@example.org",
    "commit",
    "--allow-empty",
    "--no-gpg-sign",
    "-m",
    message,
  ];
  site.write({
    "late.11ty.js": `import { execFileSync } from "node:child_process";
      export const render = () => String(execFileSync("git", ${JSON.stringify(commit)}));`,
  });
  await site.goLive(app);
  expect(idsIn(await app.read())).toEqual([id]);
});

test("where files can be stale, a comment is not hidden by them, nor brought back after an edit by hand", async () => {
  const app = await deploy();
  const site = new EleventySite({}, { endpoint: app.url });
  await site.deployTo(app);
  const older = app.site.files;
  const comment = await app.publish();
  await site.deployTo(app);
  app.site.files = new Map([
    ...older,
    ["/postbag/build.json", app.site.files.get("/postbag/build.json")],
  ]);
  expect(idsIn(await app.read())).toEqual([comment.id]);

  app.github.put(KITES, JSON.stringify({ comments: [] }));
  await site.deployTo(app);
  expect(idsIn(await app.read())).toEqual([]);
});
