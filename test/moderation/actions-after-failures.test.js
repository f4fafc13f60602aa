import { describe, expect, test } from "vitest";
import { refusal } from "../stand-ins/github.js";
import { linkIn } from "../stand-ins/mailbox.js";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { dieAt } from "../support/death.js";
import { deploy, idIn, KITES, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { EleventySite, post } from "../support/sites/eleventy-site.js";
import { Reader } from "../support/reader.js";
import { DAY, HOUR, MINUTE, skipAhead } from "../support/time.js";

/* A failure or a decision, and then a second action. The schedules try these in every order. */

const SUBSCRIBER = { email: "reader@example.org", notify: "on" };
const texts = (app, path) => app.github.published(path).map(({ markdown }) => markdown);
const waitingTexts = async (app) =>
  [...dom((await app.desk()).body).querySelectorAll(".text")].map((one) => one.textContent);

async function start(settings) {
  const app = await deploy(settings);
  return { app, reader: new Reader(app) };
}

async function withPublished(fields, settings) {
  const { app, reader } = await start(settings);
  const sent = await reader.send({ comment: "First words", ...fields });
  await app.approve(sent.id);
  const onDesk = async (action, typed) =>
    (await app.openPublished(app.github.published()[0].id))(action, typed);
  return { app, reader, sent, onDesk };
}

/** The next commit lands, and from then on GitHub answers 502 until it is mended. */
function loseTheAnswer({ github }) {
  github.fail("PUT", async (proceed) => {
    await proceed();
    github.intercept = () => refusal(502, "Bad Gateway");
    return refusal(502, "Bad Gateway");
  });
}

describe("what was taken down stays so", () => {
  test("when the hourly run picks up the form of a rule's unconfirmed commit", async () => {
    const app = await deploy({ POSTBAG_PUBLISH_WITHIN_DAYS: "7", ...WITH_NETLIFY_TOKEN });
    app.listPosts({ "posts/kites": { date: new Date().toISOString() } });
    loseTheAnswer(app);
    await app.submit();
    app.github.mend();
    await (
      await app.openPublished(app.github.published()[0].id)
    )("remove");
    skipAhead(HOUR);
    await app.upkeep();
    expect(texts(app)).toEqual([]);
    expect(app.waiting()).toEqual([]);
  });

  test("wherever its approval was killed before its writer deleted it", async () => {
    const { app, reader } = await start({ POSTBAG_MAILS_PER_HOUR: "1000" });
    for (let step = 1, died = true; died; step++) {
      const sent = await reader.send({ comment: `Step ${step}` });
      const body = new URLSearchParams({ id: sent.id, token: process.env.POSTBAG_TOKEN });
      const request = new Request(`${app.url}/postbag/approve`, { method: "POST", body });
      died = await dieAt(step, "after", () => app.site.call("comment-approve", request));
      const form = { secret: reader.secret, ticket: sent.ticket, action: "delete" };
      const deleting = await app.post("/postbag/api/comments", form, {
        "x-test-ip": `192.0.2.${step}`,
      });
      expect(deleting.status).toBe(200);
      await app.approve(sent.id);
      expect(texts(app)).toEqual([]);
    }
  });

  test("in the API, when an earlier pin is answered after the deletion", async () => {
    const { app, reader, sent, onDesk } = await withPublished();
    async function answerLate(proceed) {
      const response = await proceed();
      await reader.delete(sent);
      return response;
    }
    app.github.fail("PUT", answerLate, 1);
    await onDesk("pin");
    expect((await app.read()).comments).toEqual([]);
  });

  test("when its rejection is undone, and its first form approved", async () => {
    const { app, reader } = await start();
    const sent = await reader.send({ comment: "Regretted" });
    await app.reject(sent.id);
    await reader.delete(sent);
    const undo = await app.decideAll("restore", [sent.id]);
    expect(textOf(undo.body)).toContain("Its writer has deleted this comment");
    await app.approve(sent.id, { name: "Sample reader", comment: "Regretted" });
    expect(app.github.commits).toEqual([]);
  });

  test.each(["comments.json", "comments.xml"])("when an earlier %s is imported", async (file) => {
    const { app, reader, sent } = await withPublished();
    const site = new EleventySite();
    await site.deployTo(app);
    await site.postbag(["export", file]);
    await reader.delete(sent);
    await site.deployTo(app);
    const { stdout } = await site.postbag(["import", file, "--json"]);
    expect(JSON.parse(stdout)).toMatchObject({ imported: 0, alreadyThere: 1 });
    expect(site.read(KITES)).not.toContain("First words");
  });

  test("and costs no deploy, when its writer deletes it days after the moderator", async () => {
    const { app, reader, sent, onDesk } = await withPublished();
    await onDesk("remove");
    await new EleventySite().deployTo(app);
    skipAhead(3 * DAY);
    await app.upkeep();
    expect((await reader.delete(sent)).status).toBe(200);
    skipAhead(2 * DAY);
    await app.upkeep();
    expect(app.github.commits).toHaveLength(2);
  });
});

describe("a reply whose mail could not be sent", () => {
  async function withUnsentReply() {
    const { app } = await withPublished(SUBSCRIBER);
    await app.post(linkIn(app.mails.at(-1)), {});
    const reader = new Reader(app);
    const reply = await reader.send({
      parent: app.github.comments()[0].id,
      comment: "Call 555-0100",
    });
    app.mailbox.down = true;
    await app.approve(reply.id);
    [app.mailbox.down, app.mails.length] = [false, 0];
    return { app, reader, reply };
  }

  test("is not mailed once its writer has deleted it", async () => {
    const { app, reader, reply } = await withUnsentReply();
    await reader.delete(reply);
    expect(app.blobs.dump()).not.toContain("555-0100");
    await app.upkeep();
    expect(app.mails).toEqual([]);
    expect(app.blobs.keys("outbox/")).toEqual([]);
  });

  test("is mailed as the moderator has cut it since", async () => {
    const { app } = await withUnsentReply();
    await (
      await app.openPublished(app.github.comments()[1].id)
    )("edit", { comment: "Call [removed]" });
    await app.upkeep();
    expect(app.mails).toMatchObject([{ text: expect.stringContaining("Call [removed]") }]);
  });
});

describe("other words with the same ticket", () => {
  async function sendTwice(between, settings) {
    const { app, reader } = await start(settings);
    const signed = reader.sign({ comment: "With a tpyo" });
    const first = app.accept(signed.fields);
    await app.site.sendEvent(first);
    await between?.(app, app.waiting()[0]);
    await app.submit({ ...signed.fields, comment: "Corrected" });
    await app.site.sendEvent(first);
    return { app, reader, signed };
  }

  test("take the place of those that wait, however often the first are repeated", async () => {
    const { app } = await sendTwice();
    expect(await waitingTexts(app)).toEqual(["Corrected"]);
  });

  test("wait as an edit of those that are published", async () => {
    const { app } = await sendTwice((app, id) => app.approve(id));
    await app.approve(app.waiting()[0]);
    expect(texts(app)).toEqual(["Corrected"]);
  });

  test("wait by themselves after a rejection, and are deleted with the first", async () => {
    const { app, reader, signed } = await sendTwice((app, id) => app.reject(id));
    expect(await waitingTexts(app)).toEqual(["Corrected"]);
    await reader.delete(signed);
    expect(app.blobs.dump()).not.toMatch(/tpyo|Corrected/);
  });

  test("leave the first with its writer, when they came during its approval and were rejected", async () => {
    const { app, reader } = await start();
    const sent = await reader.send({ comment: "With a tpyo" });
    const resend = (proceed) => app.submit({ ...sent.fields, comment: "Corrected" }).then(proceed);
    app.github.fail("PUT", resend, 1);
    await app.approve(sent.id);
    await app.reject(app.waiting()[0]);
    expect((await reader.ask(sent, { action: "open" })).json()).toEqual({
      markdown: "With a tpyo",
    });
  });

  browserTest("are what a reader sends after an answer was lost", async (phone) => {
    const app = await deploy();
    await new EleventySite().deployTo(app);
    const page = await phone();
    await page.goto(`${app.url}/kites/`);
    await page.route("**/thanks/", (route) => route.fetch().then(() => route.abort()), {
      times: 1,
    });
    await page.getByLabel("Comment", { exact: true }).fill("With a tpyo");
    await page.getByRole("button", { name: "Send comment" }).tap();
    await page.getByText("could not be sent").waitFor();
    await page.getByLabel("Comment", { exact: true }).fill("Corrected");
    await follow(page, "Send comment");
    await page.goto(`${app.url}/kites/`);
    await page.locator(".postbag-awaiting").getByText("Corrected").waitFor();
    expect(await waitingTexts(app)).toEqual(["Corrected"]);
  });
});

describe("other fields with the same ticket", () => {
  test("wait as a comment of their own, when the first is published", async () => {
    const { app, sent } = await withPublished({ name: "A full name" });
    await app.submit({ ...sent.fields, name: "A." });
    expect(await waitingTexts(app)).toEqual(["First words"]);
  });

  test("can take back the wish for mail", async () => {
    const { app, reader } = await start();
    const sent = await reader.send(SUBSCRIBER);
    await app.submit({ ...sent.fields, notify: "" });
    expect((await app.approve(sent.id, { revision: "1" })).status).toBe(200);
    expect(app.mailbox.to(SUBSCRIBER.email)).toEqual([]);
  });

  test("replace those in a form that the moderator had open", async () => {
    const { app, reader } = await start();
    const sent = await reader.send({ name: "A full name", url: "https://example.org/" });
    await app.submit({ ...sent.fields, name: "A.", url: "" });
    const { status, body } = await app.approve(sent.id, { ...sent.fields, revision: "0" });
    const shown = (name) => dom(body).querySelector(`[name=${name}]`).getAttribute("value");
    expect(status).toBe(409);
    expect(shown("name")).toBe("A.");
    expect(shown("url") || "").toBe("");
  });

  test("earn no right to the author's name, which the moderator never saw", async () => {
    const { app, reader } = await start({ POSTBAG_TRUST_AFTER: "1" });
    const sent = await reader.send({ name: "Author", comment: "First words" });
    await app.submit({ ...sent.fields, name: "Sample reader" });
    await app.approve(sent.id, { revision: "1" });
    await reader.send({ name: "Author", comment: "Official" });
    expect(texts(app)).toEqual(["First words"]);
  });
});

test("a writer can take back an edit that was blocked", async () => {
  const { app, reader, sent } = await withPublished({}, { POSTBAG_BLOCKED_WORDS: "casino" });
  await reader.edit(sent, "A casino");
  const { comments } = (await reader.edit(sent, "First words")).json();
  expect(comments).toMatchObject([{ status: "published", isEdited: false }]);
  expect(app.blobs.dump()).not.toContain("A casino");
});

browserTest(
  "a writer who looked while it was rejected has it back after an undo",
  async (phone) => {
    const app = await deploy();
    await new EleventySite().deployTo(app);
    const page = await phone();
    await page.goto(`${app.url}/kites/`);
    await page.getByLabel("Comment", { exact: true }).fill("First words");
    await page.getByRole("button", { name: "Send comment" }).tap();
    await page.locator(".postbag-awaiting").waitFor();
    const [id] = app.waiting();
    await app.reject(id);
    const asked = page.waitForResponse("**/api/comments");
    await page.reload();
    await (await asked).finished();
    await app.decideAll("restore", [id]);
    await app.approve(id);
    await page.reload();
    await page.getByRole("button", { name: "Edit", exact: true }).tap();
    expect(await page.locator(".postbag-own textarea").inputValue()).toBe("First words");
  },
);

test("first words that come again replace an edit that was made through a second ticket", async () => {
  const { app, reader } = await start();
  const first = await reader.send({ comment: "First words" });
  await reader.edit(await reader.send({ comment: "First words" }), "Second words");
  skipAhead(MINUTE);
  await app.submit(first.fields);
  expect(await waitingTexts(app)).toEqual(["First words"]);
});

test("words that were sent, edited and sent again are two comments", async () => {
  const { app, reader } = await start();
  await reader.edit(await reader.send({ comment: "A" }), "B");
  const second = await reader.send({ comment: "A" });
  expect(await waitingTexts(app)).toEqual(["B", "A"]);
  await reader.delete(second);
  expect(await waitingTexts(app)).toEqual(["B"]);
});

describe("after postbag move", () => {
  async function moveThread(app, site) {
    await site.deployTo(app);
    site.write({ "posts/flying.md": post("Flying") });
    await site.git("rm", "posts/kites.md");
    await site.postbag(["move", "posts/kites.md", "posts/flying.md"]);
    app.github.files.delete(KITES);
    app.github.files.set(
      "posts/flying.11tydata.json",
      site.read("posts/flying.11tydata.json", null),
    );
    await site.commit();
    await site.goLive(app);
  }

  browserTest("its writer edits and deletes a comment on the new page", async (phone) => {
    const app = await deploy();
    const site = new EleventySite();
    await site.deployTo(app);
    const page = await phone();
    page.on("dialog", (dialog) => dialog.accept());
    const tap = (name) => page.getByRole("button", { name, exact: true }).tap();
    await page.goto(`${app.url}/kites/`);
    await page.getByLabel("Comment", { exact: true }).fill("First words");
    await tap("Send comment");
    await page.locator(".postbag-awaiting").waitFor();
    await app.approve(idIn(app.mails[0]));
    await moveThread(app, site);

    await page.goto(`${app.url}/flying/`);
    await tap("Edit");
    await page.locator(".postbag-own textarea").fill("Second words");
    await tap("Save");
    await page.getByText("Your edit is awaiting moderation").waitFor();
    await app.approve(app.waiting()[0]);
    expect(texts(app, "posts/flying")).toEqual(["Second words"]);
    await tap("Delete");
    await page.getByText("No comments yet").waitFor();
    expect(texts(app, "posts/flying")).toEqual([]);
  });

  test("the link in its writer's mail deletes it", async () => {
    const { app } = await withPublished(SUBSCRIBER);
    await moveThread(app, new EleventySite());
    await app.post(/Delete my comment:\n(\S+)/.exec(app.mails.at(-1).text)[1], {});
    expect(texts(app, "posts/flying")).toEqual([]);
  });

  test("an edit that waited is approved on the new post", async () => {
    const { app, reader, sent } = await withPublished();
    await reader.edit(sent, "Second words");
    await moveThread(app, new EleventySite());
    await app.approve(app.waiting()[0]);
    expect(texts(app, "posts/flying")).toEqual(["Second words"]);
  });
});

describe("a moderator's cut", () => {
  test("of the name outlasts an edit that waited", async () => {
    const { app, reader, sent, onDesk } = await withPublished({ name: "Sample Fullname" });
    await reader.edit(sent, "Second words");
    await onDesk("edit", { name: "Sample" });
    await app.approve(app.waiting()[0]);
    expect(app.github.comments()).toMatchObject([{ name: "Sample", markdown: "Second words" }]);
  });

  browserTest("is what its writer's editor starts with", async (phone) => {
    const app = await deploy();
    await new EleventySite().deployTo(app);
    const page = await phone();
    await page.goto(`${app.url}/kites/`);
    await page.getByLabel("Comment", { exact: true }).fill("Call 555-0100");
    await page.getByRole("button", { name: "Send comment" }).tap();
    await page.locator(".postbag-awaiting").waitFor();
    await app.approve(idIn(app.mails[0]));
    await page.reload();
    await (
      await app.openPublished(app.github.comments()[0].id)
    )("edit", { comment: "Call [removed]" });
    await page.getByRole("button", { name: "Edit" }).tap();
    expect(await page.locator(".postbag-own textarea").inputValue()).toBe("Call [removed]");
  });

  test("that could not be committed is not undone by a rule", async () => {
    const app = await deploy({ POSTBAG_PUBLISH_WITHIN_DAYS: "7", ...WITH_NETLIFY_TOKEN });
    app.listPosts({ "posts/kites": { date: new Date().toISOString() } });
    app.github.fail("PUT", () => refusal(403, "Not allowed"), 2);
    await app.approve(await app.submit({ comment: "Call 555-0100" }), {
      comment: "Call [removed]",
    });
    await app.upkeep();
    expect(texts(app)).toEqual([]);
  });
});

test("undoing a known reader's rejections brings their trust back with the last of them", async () => {
  const { app, reader } = await withPublished({}, { POSTBAG_TRUST_AFTER: "1" });
  const held = [
    await reader.send({ url: "example.org" }),
    await reader.send({ url: "example.org" }),
  ];
  for (const { id } of held) await app.reject(id);
  await app.decideAll("restore", [held[0].id]);
  await reader.send({ comment: "Still waits" });
  await app.decideAll("restore", [held[1].id]);
  await reader.send({ comment: "Trusted again" });
  expect(texts(app)).toEqual(["First words", "Trusted again"]);
});

test("deleting with an unknown ticket leaves no record for good", async () => {
  const { app, reader } = await start();
  await reader.delete(reader.sign());
  skipAhead(9 * DAY);
  await app.upkeep();
  expect(app.blobs.dump()).not.toMatch(/tickets|turns/);
});

test("an edit that changes nothing leaves no line in the log, and nothing to moderate", async () => {
  const { app, reader, sent } = await withPublished();
  const waiting = await reader.send({ comment: "Waits" });
  await reader.edit(sent, "First words");
  await reader.edit(waiting, "Waits");
  expect(textOf((await app.desk("/log")).body)).not.toContain("edited");
  expect(app.waiting()).toEqual([waiting.id]);
});

test("a change whose answer was lost reaches the API with the hourly run", async () => {
  const { app, onDesk } = await withPublished();
  loseTheAnswer(app);
  await onDesk("edit", { name: "Edited" });
  app.github.mend();
  skipAhead(5 * MINUTE);
  await app.upkeep();
  expect((await app.read()).comments).toMatchObject([{ name: "Edited" }]);
});

browserTest("the pages for what was taken down suit a phone", async (phone) => {
  const { app, reader, sent, onDesk } = await withPublished();
  const regretted = await reader.send();
  await app.reject(regretted.id);
  await reader.delete(regretted);
  await onDesk("remove");
  const page = await phone();
  for (const [name, { id }] of Object.entries({ removed: sent, deleted: regretted })) {
    await page.goto(`${app.url}/postbag/moderate?id=${id}`);
    expect(await page.locator("h1").innerText()).toBe(`Already ${name}`);
    await inspect(page, `already-${name}`);
  }
});
