import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { browserTest, inspect, inspectMail } from "../support/browser/pages.js";
import { deploy, KITES, setEnvironment, TOKEN } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { EleventySite, post } from "../support/sites/eleventy-site.js";
import { Folder } from "../support/folders.js";
import { DAY } from "../support/time.js";

const thread = (...ids) => ({
  comments: ids.map((id) => ({
    id,
    date: `2026-01-0${id}T00:00:00.000Z`,
    name: "Sample",
    comment: `<p>${id}</p>`,
  })),
});

/** A deployed site whose form Netlify has detected. */
async function healthy() {
  const app = await deploy();
  const site = await new EleventySite({ [KITES]: thread("1") }).goLive(app);
  app.site.files.set("/kites/index.html", site.page().replace(/data-netlify="true"/, ""));
  return { app, site };
}

test("a healthy site passes, with no commit, and a test mail goes only on request", async () => {
  const { app, site } = await healthy();
  const { code, stdout } = await site.postbag(["doctor"]);
  expect(code).toBe(0);
  expect(stdout.match(/^\S/gm).join("")).toBe("✓✓✓✓✓✓✓");
  expect(app.mails).toEqual([]);
  expect(app.github.commits).toEqual([]);
  await site.postbag(["doctor", "--send-mail"]);
  expect(app.mails).toMatchObject([{ subject: "A test mail from Postbag" }]);
});

test("each fault is named with its remedy, and no secret is printed", async () => {
  const { app, site } = await healthy();
  const smtp = process.env.POSTBAG_SMTP_URL.replace("sample", "not-the");
  for (const [env, expected] of [
    [
      { POSTBAG_TOKEN: "short", POSTBAG_EMAIL: "", POSTBAG_FILE: "x" },
      /✗ Settings\s+POSTBAG_TOKEN is not valid.*\s+POSTBAG_EMAIL is not set.*\s+POSTBAG_FILE/,
    ],
    [{ POSTBAG_GITHUB_TOKEN: "expired-credential" }, /✗ GitHub\s+.*Make a new one/],
    [{ POSTBAG_GITHUB_REPO: "owner/other" }, /✗ GitHub\s+.*Check POSTBAG_GITHUB_REPO/],
    [{ POSTBAG_GITHUB_BRANCH: "gone" }, /✗ GitHub\s+.*no branch “gone”/],
    [{ POSTBAG_SMTP_URL: smtp }, /✗ Mail\s+.*Check the user and the password in POSTBAG_SMTP_URL/],
    [{ URL: `${app.url}/nothing` }, /✗ Post list\s+.*Add the Eleventy plugin/],
    [{ POSTBAG_BLOCKED_WORD: "x", POSTBAG_EMAIL: "" }, /POSTBAG_BLOCKED_WORD is set but not used/],
    [{ POSTBAG_FORM: "other" }, /✗ Form\s+.*POSTBAG_FORM/],
  ]) {
    const { code, output } = await site.postbag(["doctor"], { env });
    expect(code).toBe(1);
    expect(output).toMatch(expected);
    expect(output).not.toMatch(/not-the|credential|sample-moderator/);
  }

  app.github.canWrite = false;
  app.site.files = site.files("_site");
  site.write({
    "posts/gone.11tydata.json": thread("2"),
    [KITES]: "{",
    "posts/posts.11tydata.json": { comments: true },
  });
  expect((await site.postbag(["doctor"])).stdout).toMatch(
    /✗ GitHub\s+.*Contents: read and write[^]*✗ Form\s+.*enable form detection[^]*✗ Thread files\s+.*kites.11tydata.json.*\n! Threads without a post\s+posts\/gone .*\s+.*postbag move/,
  );
});

test("settings can come from a file", async () => {
  const { site } = await healthy();
  site.write({ "my.env": `\ufeff# Mine\r\nPOSTBAG_TOKEN="${TOKEN}"\r\n` });
  expect(
    (await site.postbag(["doctor", "--settings", "my.env"], { env: { POSTBAG_TOKEN: "" } })).code,
  ).toBe(0);
});

browserTest(
  "the desk runs the same checks, and warns before the GitHub token expires",
  async (phone) => {
    const { app } = await healthy();
    app.github.put("posts/gone.11tydata.json", JSON.stringify(thread("2")));
    const expireIn = (days) =>
      (app.github.expires = `${new Date(Date.now() + days * DAY).toISOString().slice(0, 10)} 10:00:00 UTC`);
    expireIn(90);
    expect(textOf((await app.desk()).body)).not.toContain("expires");
    expireIn(10);
    expect(textOf((await app.desk()).body)).toContain("The GitHub token expires on");
    expect(texts(dom((await app.desk("/checks")).body), "h2")).toEqual([
      "✓ Settings",
      "! GitHub",
      "✓ Mail",
      "✓ Post list",
      "✓ Form",
      "✓ Thread files",
      "! Threads without a post",
    ]);

    const page = await phone({ extraHTTPHeaders: { cookie: app.cookie } });
    await page.goto(`${app.url}/postbag/desk/checks`);
    await inspect(page, "desk-checks");
    await app.post("/postbag/desk/checks", { token: TOKEN });
    await inspectMail(await phone(), app.mails[0], "mail-test");
    setEnvironment({ POSTBAG_EMAIL: "" });
    expect((await app.desk("/checks")).body).toContain("POSTBAG_EMAIL is not set");
  },
);

describe("postbag move", () => {
  test("carries a thread to the renamed post's page", async () => {
    const site = new EleventySite({
      "posts/old.11tydata.json": thread("1"),
      "posts/new-2.5.md": post("New"),
    });
    const { stdout } = await site.postbag(["move", "posts/old.md", "posts/new-2.5"]);
    expect(stdout).toMatch(/^Moved 1 comment from posts\/old to posts\/new-2.5\.[^\n]*\n$/);
    expect((await site.build()).page("new-2.5")).toContain('id="comment-1"');
    expect(existsSync(`${site.path}/posts/old.11tydata.json`)).toBe(false);
  });

  test("merges by date into a thread that is there, and leaves other data behind", async () => {
    const folder = new Folder({
      "a.11tydata.json": { mood: "fine", ...thread("1", "3") },
      "b.11tydata.json": thread("2", "3"),
    });
    await folder.postbag(["move", "a", "b"]);
    expect(folder.json("a.11tydata.json")).toEqual({ mood: "fine" });
    expect(folder.json("b.11tydata.json")).toEqual(thread("1", "2", "3"));
  });

  test.each([
    ["none", "b", "has no comments"],
    ["a", "../out", "not inside the repository"],
    ["a", "a.md", "the same"],
    ["a", "broken", "broken.11tydata.json"],
    ["a", "clash", "they differ"],
  ])("from %s to %s is refused, and changes nothing", async (from, to, message) => {
    const clash = { comments: [{ id: "1", comment: "Another" }] };
    const folder = new Folder({
      "a.11tydata.json": thread("1"),
      "broken.11tydata.json": "[",
      "clash.11tydata.json": clash,
    });
    const before = folder.files();
    expect(await folder.postbag(["move", from, to])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
    expect(folder.files()).toEqual(before);
  });
});
