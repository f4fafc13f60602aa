import escapeHtml from "escape-html";
import { expect, test } from "vitest";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { Cdn } from "../stand-ins/cdn.js";
import { deploy, TOKEN, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { skipAhead } from "../support/time.js";

async function deployed() {
  const app = await deploy(WITH_NETLIFY_TOKEN);
  app.api.cdn = new Cdn();
  const site = await new EleventySite().goLive(app);
  app.site.files.set("/kites/index.html", site.page().replace('data-netlify="true"', ""));
  return { app, site };
}

async function trialOf(app) {
  // The trial's waits pass quickly.
  const hurry = setInterval(() => skipAhead(4000), 500);
  const reply = await app
    .post("/postbag/desk/api/trial", {}, { authorization: `Bearer ${TOKEN}` })
    .finally(() => clearInterval(hurry));
  return reply.json().findings;
}

/** All but the count of tries at the token, which every request with a token leaves. */
const leftInStore = (app) =>
  app.blobs
    .keys("")
    .filter((key) => !key.startsWith("turns/"))
    .join();

const mapValues = (change) => (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, text]) => [name, change(text)]));

test("doctor --trial passes on a sound site, and leaves nothing behind", async () => {
  const { app, site } = await deployed();
  app.site.filter = mapValues(escapeHtml);
  const { code, stdout } = await site.postbag(["doctor", "--trial"]);
  expect(stdout).toMatch(
    /✓ Trial comment[^]*✓ Its text\s+The host escapes[^]*✓ Its parent[^]*✓ Simultaneous writes[^]*✓ Cache/,
  );
  expect(code).toBe(0);
  expect(leftInStore(app)).toBe("");
  expect(app.mails).toEqual([]);
  expect(app.github.commits).toEqual([]);
  expect(app.api.submissions).toEqual([]);
});

test.each([
  [
    "takes it for spam",
    "Trial comment",
    "Forms → Spam",
    (app) => (app.site.filter = () => undefined),
  ],
  [
    "has not detected the form",
    "Trial comment",
    "enable form detection",
    (app) =>
      (app.site.intercept = (request, proceed) =>
        request.method === "POST" && request.url.includes("thanks")
          ? new Response(null, { status: 404 })
          : proceed()),
  ],
  [
    "keeps the event from the store",
    "Trial comment",
    "cannot reach Blobs",
    (app) =>
      (app.blobs.intercept = async (request, proceed) =>
        (await request.clone().text()).includes("arrival")
          ? new Response(null, { status: 401 })
          : proceed()),
  ],
  [
    "drops the reply field",
    "Its parent",
    "deploy again",
    (app) => (app.site.filter = (fields) => ({ ...fields, parent: undefined })),
  ],
  [
    "strips markup",
    "Its text",
    "with markup,",
    (app) => (app.site.filter = mapValues((text) => text.replace(/<.*?>/g, ""))),
  ],
  [
    "ignores a write's condition",
    "Simultaneous writes",
    "one device at a time",
    (app) =>
      (app.blobs.intercept = (request, proceed) => (
        request.url.includes("race") && request.headers.delete("if-match"),
        proceed()
      )),
  ],
  [
    "caches nothing",
    "Cache",
    "every page view runs a function",
    (app) => (app.api.cdn = undefined),
  ],
  ["ignores a purge", "Cache", "after a purge", (app) => (app.api.cdn.purge = () => {})],
  [
    "refuses a purge",
    "Cache",
    "Purging the CDN's cache failed",
    (app) => app.api.fail("POST", () => new Response(null, { status: 403 })),
  ],
])("a host that %s fails “%s”, with a remedy", async (_fault, check, remedy, misbehave) => {
  const { app } = await deployed();
  misbehave(app);
  expect((await trialOf(app)).filter(({ tone }) => tone !== "good")).toEqual([
    { check, tone: "bad", text: expect.stringContaining(remedy) },
  ]);
  expect(leftInStore(app)).toBe("");
});

test("a late trial is dropped, and a visitor's imitation is a comment like any other", async () => {
  const { app } = await deployed();
  let held;
  app.site.filter = (fields) => void (held = fields);
  await trialOf(app);
  expect(await app.submit(held)).toBeUndefined();
  expect(leftInStore(app)).toBe("");
  const forged = held.comment.replace(/.$/, (digit) => (digit === "0" ? "1" : "0"));
  expect(await app.submit({ ...held, comment: forged })).toBeDefined();
  expect((await app.post("/postbag/desk/api/trial", {})).status).toBe(401);
});

browserTest("the desk's checks have a button for it", async (phone) => {
  const { app } = await deployed();
  const page = await phone({ javaScriptEnabled: false });
  await page.goto(`${app.url}/postbag/desk/checks`);
  await page.getByLabel("Token").fill(TOKEN);
  await follow(page, "Sign in");
  await follow(page, "Send a trial comment");
  expect(await page.locator(".notice.good").count()).toBe(5);
  await inspect(page, "desk-trial");
});
