import { expect, test } from "vitest";
import { browserTest } from "../support/browser/pages.js";
import { Cdn } from "../stand-ins/cdn.js";
import { deploy, times } from "../support/deployment.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";
import { entry } from "../support/sample-thread.js";
import { HOUR, MINUTE, skipAhead } from "../support/time.js";

/** Thirty posts with long threads, behind a CDN. `fetched` counts what functions read of the site. */
async function busySite(files) {
  const app = await deploy();
  app.api.cdn = new Cdn();
  const comments = times(40, (index) => entry(`c${index}`, "A long sample. ".repeat(15)));
  const posts = times(30, (index) => [
    [`posts/p${index}.md`, post(`Post ${index}`)],
    [`posts/p${index}.11tydata.json`, { comments }],
  ]);
  await new EleventySite({ ...Object.fromEntries(posts.flat()), ...files }).deployTo(app);
  app.fetched = 0;
  app.site.intercept = async (request, proceed) => {
    const response = await proceed();
    if (request.url.endsWith(".json")) app.fetched += (await response.clone().text()).length;
    return response;
  };
  return app;
}

async function visit(page, address) {
  await Promise.all([page.waitForResponse("**/postbag/api/thread"), page.goto(address)]);
}

browserTest(
  "30 visits to different posts, an hour apart, run one function; a new comment shows at the next",
  async (phone) => {
    const app = await busySite();
    const page = await phone();
    for (let index = 0; index < 30; index++) {
      await visit(page, `${app.url}/p${index}/`);
      skipAhead(HOUR);
    }
    expect(app.api.cdn.runs).toBe(1);
    expect(app.fetched < 30_000).toBe(true);

    await app.publish({ path: "posts/p3", comment: "Just approved" });
    await visit(page, `${app.url}/p3/`);
    await page.getByText("Just approved").waitFor();
  },
);

browserTest(
  "the script asks nothing until the comments come near, and its files may be kept for good",
  async (phone) => {
    const app = await busySite({
      "_includes/post.njk": LAYOUT.replace("</h1>", '</h1><p style="height: 500vh"></p>'),
    });
    const page = await phone();
    await page.goto(`${app.url}/p0/`, { waitUntil: "networkidle" });
    expect(app.site.calls.filter((call) => call.includes("/api/"))).toEqual([]);
    await Promise.all([
      page.waitForResponse("**/postbag/api/thread"),
      page.locator(".postbag h2").scrollIntoViewIfNeeded(),
    ]);

    expect(app.site.calls.filter((call) => /\.(js|css)$/.test(call))).toEqual(
      times(2, () => expect.stringMatching(/^GET \/postbag\/assets\/\w{8}\//)),
    );
    expect(String(app.site.files.get("/_headers"))).toMatch(
      /^\/postbag\/assets\/\*\n +Cache-Control: .*immutable/,
    );
  },
);

test("the read API fetches one post's comments to answer for one", async () => {
  const app = await busySite();
  expect((await app.get("/postbag/api/comments?path=posts/p1")).json().total).toBe(40);
  expect(app.fetched).toBeLessThan(20_000);
});

test("a purge that failed is tried again until it works", async () => {
  const app = await busySite();
  const changed = async () => Object.keys((await app.get("/postbag/api/thread")).json().changed);
  await changed();
  app.api.fail("POST", () => new Response(null, { status: 429 }), 1);
  await app.publish({ path: "posts/p1" });
  skipAhead(MINUTE);
  expect(await changed()).toEqual(["posts/p1"]);

  // This time the purge seems to work, and does not.
  app.api.fail("POST", () => new Response(null, { status: 202 }), 1);
  await app.publish({ path: "posts/p2" });
  app.api.fail("POST", () => new Response(null, { status: 500 }), 1);
  skipAhead(HOUR);
  expect((await app.upkeep()).status).toBe(500);
  expect(await changed()).toEqual(["posts/p1"]);
  await app.upkeep();
  expect(await changed()).toEqual(["posts/p1", "posts/p2"]);
  app.api.calls = [];
  await app.upkeep();
  expect(app.api.calls).toEqual([]);
});

test("a site that answers for missing files with its home page has an empty thread", async () => {
  const app = await deploy();
  app.site.intercept = async (_request, proceed) => {
    const response = await proceed();
    return response.status === 404 ? new Response("<!doctype html>") : response;
  };
  expect(await app.read()).toEqual({ total: 0, comments: [] });
});
