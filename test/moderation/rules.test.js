import { describe, expect, test } from "vitest";
import { browserTest, inspectMail } from "../support/browser/pages.js";
import { deploy, idIn, setEnvironment } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { EleventySite, post } from "../support/sites/eleventy-site.js";
import { refusal } from "../stand-ins/github.js";
import { DAY, skipAhead } from "../support/time.js";

const daysAgo = (days) => new Date(Date.now() - days * DAY).toISOString();
const blocked = async (app) => texts(dom((await app.desk("/blocked")).body), "article .notice");

describe("publishing at once", () => {
  async function site() {
    const app = await deploy({ POSTBAG_PUBLISH_WITHIN_DAYS: "7" });
    app.listPosts({
      "posts/kites": { date: daysAgo(6) },
      "posts/old": { date: daysAgo(8) },
      "posts/undated": {},
    });
    return app;
  }

  browserTest("the mail that tells of it suits a phone", async (phone) => {
    const app = await site();
    await app.submit();
    expect(app.mails[0].subject).toMatch(/^Published/);
    await inspectMail(await phone(), app.mails[0], "mail-published");
  });

  test("on a young post mails the moderator once, with a way to remove it", async () => {
    const app = await site();
    const payload = app.accept({ email: "reader@example.org" });
    await app.site.sendEvent(payload);
    await app.site.sendEvent(payload);
    const [{ id }] = app.github.comments();
    expect(app.mails[0].replyTo).toMatchObject([{ address: "reader@example.org" }]);
    expect(app.mails.map(({ subject }) => subject)).toEqual([expect.stringMatching(/^Published/)]);
    expect((await app.open(idIn(app.mails[0]))).body).toContain(
      `/postbag/desk/comment?path=posts%2Fkites&amp;id=${id}`,
    );
    expect(textOf((await app.desk("/log")).body)).toContain("A rule approved");
  });

  test("holds links, old and undated posts, key-like text, previews, and what GitHub refuses", async () => {
    const app = await site();
    for (const fields of [
      { comment: "See https://example.org" },
      { comment: "[here](https://example.org)" },
      { url: "example.org" },
      { path: "posts/old" },
      { path: "posts/undated" },
      { comment: `ghp_${"a".repeat(36)}` },
    ]) {
      await app.submit(fields);
    }
    app.github.fail("PUT", () => refusal(403, "Not allowed"), 1);
    await app.submit();
    app.site.deploy = { context: "deploy-preview" };
    await app.submit();
    expect(app.waiting()).toHaveLength(8);
    expect(app.mails).toHaveLength(8);
    expect(app.github.commits).toEqual([]);
  });
});

describe("closing", () => {
  test("by age or front matter keeps the thread and takes the form away", async () => {
    const thread = { comments: [{ id: "a", name: "Sample", comment: "<p>Still here</p>" }] };
    const site = new EleventySite({
      "posts/old.md": post("Old", `date: ${daysAgo(31)}`),
      "posts/old.11tydata.json": thread,
      "posts/touched.md": post("Touched", "date: Last Modified"),
      "posts/shut.md": post("Shut", "commentsClosed: true"),
      "posts/young.md": post("Young", `date: ${daysAgo(29)}`),
    });
    const app = await deploy({ POSTBAG_CLOSE_AFTER_DAYS: "30" });
    await site.goLive(app);
    expect(site.json("_site/postbag/posts.json").posts["posts/touched"].date).toBeUndefined();
    expect(textOf(site.page("old"))).toMatch(/Still here Comments are closed\.$/);
    expect(["old", "shut", "young"].map((slug) => site.page(slug).includes("<form"))).toEqual([
      false,
      false,
      true,
    ]);

    expect(await app.submit({ path: "posts/young" })).toBeDefined();
    skipAhead(2 * DAY);
    for (const path of ["posts/young", "posts/shut"]) await app.submit({ path });
    expect(app.mails).toHaveLength(1);
    expect(await blocked(app)).toEqual(Array(2).fill("Comments on this post are closed."));
  });
});

describe("blocking", () => {
  test("words are found whole, in any case or disguise, and such comments can be restored", async () => {
    const app = await deploy({ POSTBAG_BLOCKED_WORDS: "casino, cheap pills,赌场, .spam.example" });
    for (const fields of [
      { comment: "Best ＣＡＳ\u200bＩＮＯ!" },
      { name: "Cheap  Pills" },
      { comment: "最好的赌场在这里" },
      { url: "www.spam.example" },
      { comment: "Occasinonal typos are fine" },
    ]) {
      await app.submit(fields);
    }
    await app.upkeep();
    expect(app.mails).toHaveLength(1);
    expect(await blocked(app)).toHaveLength(4);
    const id = app.blobs.keys("queue/blocked/")[0].slice(-32);
    expect((await app.approve(id)).status).toBe(409);
    await app.decideAll("restore", [id]);
    expect((await app.approve(id)).status).toBe(200);
    skipAhead(31 * DAY);
    await app.upkeep();
    expect(app.blobs.dump()).not.toMatch(/Cheap|赌场/);
  });

  test("a sender is known again by address or by network, neither of which is kept", async () => {
    const app = await deploy();
    await app.reject(await app.submit({ email: "spam@example.org", ip: "2001:db8::1" }), {
      block: "on",
    });
    expect(app.blobs.dump()).not.toMatch(/spam@|2001:db8/);
    await app.submit({ email: "SPAM@example.org" });
    await app.submit({ ip: "2001:db8::2" });
    await app.submit({ email: "other@example.org" });
    expect(app.mails).toHaveLength(2);
    expect(await blocked(app)).toEqual(Array(2).fill("Its sender is blocked."));

    const sender = dom((await app.desk("/blocked")).body)
      .querySelector("[name=sender]")
      .getAttribute("value");
    await app.post("/postbag/desk/unblock", { sender }, { cookie: app.cookie });
    expect(await app.submit({ email: "spam@example.org" })).toBeDefined();
  });
});

test("required fields are marked in the form, and a comment without them is set aside", async () => {
  const app = await deploy();
  setEnvironment({ POSTBAG_REQUIRE: "name, email" });
  const site = await new EleventySite().goLive(app);
  const required = [...dom(site.page()).querySelectorAll("[required]")].map((field) =>
    field.getAttribute("name"),
  );
  expect(required).toEqual(["comment", "name", "email"]);
  await app.submit({ name: " ", email: "a@example.org" });
  await app.submit({ email: "not an address" });
  await app.submit({ email: "a@example.org" });
  expect(app.mails).toHaveLength(1);
  expect(await blocked(app)).toEqual(
    expect.arrayContaining(["A name is required.", "A valid email address is required."]),
  );
});
