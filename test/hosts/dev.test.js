import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { browserTest, follow, inspect, screenshot } from "../support/browser/pages.js";
import { dom, texts } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { Folder, ROOT } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

/** What `npm start` runs. */
const start = (state, env) =>
  startLocal(["dev", "site"], { cwd: ROOT, env: { XDG_STATE_HOME: state.path, ...env } });

browserTest("the whole loop works on a phone with JavaScript off", async (phone) => {
  const host = await start(new Folder());
  const page = await phone({ javaScriptEnabled: false });
  const tap = (name) => follow(page, name);
  async function send(text) {
    await page.getByLabel("Comment", { exact: true }).fill(text);
    await page.getByLabel("Name").fill("Sample visitor");
    await page.getByLabel("Email").first().fill("visitor@example.org");
    await tap("Send comment");
    await page.getByRole("heading", { name: "Thank you" }).waitFor();
  }
  async function openNewestLink() {
    await page.goto(`${host.url}/postbag/inbox`);
    await tap("Moderate this comment");
  }

  await page.goto(host.url);
  await inspect(page, "blog-home");
  await tap("A kite from one sheet of paper");
  await page.locator("#comment-sample0003").getByLabel("Reply").check();
  await inspect(page, "blog-post");
  await page.getByRole("link", { name: "Write your reply" }).tap();
  await page.getByRole("heading", { name: "Leave a reply" }).waitFor();
  await send("A sample reply. I used a **bin bag**, and it flew.");
  await inspect(page, "blog-thanks");

  await page.goto(`${host.url}/postbag/inbox`);
  await inspect(page, "inbox");
  await tap("See the mail");
  await screenshot(page, "mail-submission");
  await openNewestLink();
  await inspect(page, "moderate");
  expect(
    (await page.getByRole("button", { name: "Approve" }).boundingBox()).height,
  ).toBeGreaterThanOrEqual(44);
  await page.getByLabel("Token").fill(host.token);
  await page.getByLabel("Token").press("Enter");
  expect(await host.text(page.url().slice(host.url.length))).toContain("New comment");
  await page.getByLabel("Token").fill("wrong");
  await tap("Approve");
  await page.getByText("That token is wrong").waitFor();
  await inspect(page, "moderate-wrong-token");
  await page.getByLabel("Token").fill(host.token);
  await tap("Approve");
  await page.getByRole("heading", { name: "Published" }).waitFor();
  await inspect(page, "approved");

  await expect.poll(() => host.text("/kites/")).toContain("bin bag");
  await tap("See it on the post");
  expect(await page.locator("#comment-sample0003 .postbag-comment:target strong").innerText()).toBe(
    "bin bag",
  );

  await send("A sample to reject");
  await openNewestLink();
  await tap("Reject");
  await page.getByRole("heading", { name: "Rejected" }).waitFor();
  await inspect(page, "rejected");
  await tap("Sign out");
  await page.getByRole("heading", { name: "Signed out" }).waitFor();
  await inspect(page, "signed-out");
  expect(await page.context().cookies()).toEqual([]);
});

browserTest("the example blog's other pages suit a phone", async (phone) => {
  const host = await start(new Folder());
  const page = await phone();
  await page.goto(host.url);
  for (const name of ["Comments", "Archive", "Tags"]) {
    await follow(page, new RegExp(`^${name}$`));
    await inspect(page, `blog-${name.toLowerCase()}`);
  }
  await Promise.all([page.waitForEvent("load"), page.locator("main a").first().tap()]);
  await page.getByRole("heading", { name: "Recent comments" }).waitFor();
  await inspect(page, "blog-tag");
});

test("comments, mail and the token survive a restart, and the checkout stays as it was", async () => {
  const state = new Folder();
  const status = () =>
    state.must("git", ["-C", ROOT, "status", "--porcelain", "site"]).catch(() => "");
  const before = await status();
  const first = await start(state);
  for (const comment of ["Before the restart", "After the restart"]) {
    await first.comment("/kites/", { comment });
  }
  const [later, sooner] = (await first.text("/postbag/inbox")).match(/(?<=id=)\w{32}/g);
  await first.post("/postbag/approve", { id: sooner, token: first.token });
  await first.kill();

  const second = await start(state);
  expect(await second.text("/kites/")).toContain("Before the restart");
  expect(await second.text("/postbag/inbox")).toContain(
    `${second.url}/postbag/moderate?id=${later}`,
  );
  await second.post("/postbag/approve", { id: later, token: first.token });
  await expect.poll(() => second.text("/kites/")).toContain("After the restart");
  expect(await status()).toBe(before);
});

test("the example blog has tag pages, an archive and neighbours, and honours POSTBAG_TOKEN", async () => {
  const host = await start(new Folder(), { POSTBAG_TOKEN: "a-sample-token-of-my-own" });
  const titles = async (path) => texts(dom(await host.text(path)), ".posts h2");
  expect(await titles("/tags/kitchen/")).toEqual([
    "Tomatoes, three floors up",
    "Soup for the end of the week",
  ]);
  expect(await titles("/archive/2026/")).toHaveLength(3);
  expect(await titles("/archive/2026/03/")).toHaveLength(2);
  expect(texts(dom(await host.text("/kites/")), ".neighbours a")).toHaveLength(2);
  expect(host.token).toBe("a-sample-token-of-my-own");
  await expect(start(new Folder(), { PORT: new URL(host.url).port })).rejects.toThrow("is in use");
});

test("a thread that the owner changes takes the place of the trial's", async () => {
  const site = new EleventySite();
  const options = { cwd: site.path, env: { XDG_STATE_HOME: new Folder().path } };
  const first = await startLocal(["dev"], options);
  await first.publish("/kites/");
  await first.kill();
  site.write({ "posts/kites.11tydata.json": { comments: [{ comment: "Imported since" }] } });
  const later = new Date(Date.now() + 5000);
  utimesSync(`${site.path}/posts/kites.11tydata.json`, later, later);
  expect(await (await startLocal(["dev"], options)).text("/kites/")).toContain("Imported since");
});
