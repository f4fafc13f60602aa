import { describe, expect, onTestFinished, test } from "vitest";
import { browserTest, follow } from "../support/browser/pages.js";
import { deploy, times, TOKEN } from "../support/deployment.js";
import { serve } from "../support/http.js";
import { deployOnFolder, deployWorker } from "../support/other-hosts.js";

const signIn = (app, token, headers) => app.post("/postbag/desk", { token }, headers);
const countOf = (replies, status) => replies.filter((reply) => reply.status === status).length;

describe.each([
  ["Netlify", deploy],
  ["a Worker", deployWorker],
  ["a server of one's own", deployOnFolder],
])("on %s", (_, start) => {
  test("of a hundred wrong tokens at once, ten are judged", async () => {
    const app = await start();
    app.blobs.latency = 5;
    const replies = await Promise.all(times(100, (index) => signIn(app, `guess${index}`)));
    expect(countOf(replies, 401)).toBe(10);
    expect(countOf(replies, 429)).toBe(90);
  });

  test("the right token is not counted, however often it comes", async () => {
    const app = await start();
    const replies = [];
    for (let count = 0; count < 12; count++) replies.push(await signIn(app, TOKEN));
    expect(countOf(replies, 303)).toBe(12);
  });

  test("nor is it refused when a program sends it fifteen times at once", async () => {
    const app = await start();
    const list = () => app.get("/postbag/desk/api/waiting", { authorization: `Bearer ${TOKEN}` });
    expect(countOf(await Promise.all(times(15, list)), 200)).toBe(15);
  });
});

test("a token that cannot be counted is not judged", async () => {
  const app = await deploy();
  app.blobs.fail("PUT", () => new Response(null, { status: 503 }));
  expect((await signIn(app, "guess")).status).toBe(503);
  expect((await signIn(app, TOKEN)).status).toBe(503);
});

test("after a day's thousand wrong tokens, a Worker still counts them, and lets the owner in", async () => {
  const app = await deployWorker();
  function guess(ip, token) {
    const init = { method: "POST", headers: { "cf-connecting-ip": ip } };
    const body = new URLSearchParams({ token });
    return app.fetch(new Request(`${app.url}/postbag/desk`, { ...init, body }));
  }
  for (let count = 0; count < 1000; count++) await guess(`198.51.100.${count % 100}`, "guess");
  const replies = await Promise.all(times(500, () => guess("203.0.113.1", "guess")));
  expect(countOf(replies, 401)).toBe(10);
  expect((await guess("192.0.2.1", TOKEN)).status).toBe(303);
});

test("a stranger at the owner's address cannot shut the owner out of a mailed link", async () => {
  const app = await deploy();
  await Promise.all(times(10, () => signIn(app, "guess")));
  const { cookie } = await app.approve(await app.submit());
  expect((await app.get("/postbag/desk", { cookie })).body).toContain("Waiting (0)");
});

test("another site's request is refused with the right token too, and touches no record", async () => {
  const app = await deploy();
  expect((await signIn(app, TOKEN, { origin: "https://elsewhere.example" })).status).toBe(403);
  expect(app.blobs.calls).toEqual([]);
});

test("the desk's own page may sign in under another of the site's names", async () => {
  const headers = { origin: "https://www.blog.example", "sec-fetch-site": "same-origin" };
  expect((await signIn(await deploy(), TOKEN, headers)).status).toBe(303);
});

browserTest("a page of another origin uses up none of the owner's guesses", async (phone) => {
  const app = await deploy();
  const id = await app.submit();
  const elsewhere = await serve(() => new Response("Another site"));
  onTestFinished(elsewhere.close);
  const page = await phone();
  await page.goto(elsewhere.url);
  await page.evaluate(
    async ([url, id]) => {
      const body = new URLSearchParams({ id, token: "guess" });
      for (const route of ["desk", "approve"].flatMap((one) => Array(10).fill(one)))
        await fetch(`${url}/postbag/${route}`, { method: "POST", mode: "no-cors", body });
    },
    [app.url, id],
  );
  expect(app.site.calls.filter((call) => call.startsWith("POST"))).toHaveLength(20);
  await page.goto(`${app.url}/postbag/desk`);
  await page.getByLabel("Token").fill(TOKEN);
  await follow(page, "Sign in");
  expect(await page.locator("h1").innerText()).toBe("Waiting (1)");
  expect((await app.approve(id)).status).toBe(200);
});
