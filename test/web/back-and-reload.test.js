import { describe, expect, test } from "vitest";
import { refusal } from "../stand-ins/github.js";
import { linkIn } from "../stand-ins/mailbox.js";
import { deploy, setEnvironment, times, TOKEN } from "../support/deployment.js";
import { dom, texts } from "../support/dom.js";
import { Moderator } from "../support/browser/moderator.js";
import { DAY, skipAhead } from "../support/time.js";

/** Expects that the browser stands on a page that it can load again, and that doing so changes nothing. */
async function expectSafeToReload(browser, heading) {
  const { app } = browser;
  const state = () => [app.blobs.dump(), app.github.commits.length, app.mails.length].join();
  expect(browser.method).toBe("GET");
  expect(browser.text("h1")).toMatch(heading);
  const before = state();
  expect((await browser.open(browser.url)).text("h1")).toMatch(heading);
  expect(state()).toBe(before);
}

const openForm = async (app, fields) =>
  new Moderator(app).open(`/postbag/moderate?id=${await app.submit(fields)}`);

describe("a reload shows the page again and changes nothing, after", () => {
  test.each([
    ["Approve", TOKEN, "Published"],
    ["Reject", TOKEN, "Rejected"],
    ["Approve", "wrong", "New comment"],
  ])("%s on the form, with the token %s", async (button, token, heading) => {
    const browser = await openForm(await deploy());
    await expectSafeToReload(await browser.tap(button, { token }), heading);
  });

  test("an approval that GitHub refuses, even once GitHub is well again", async () => {
    const app = await deploy();
    const browser = await openForm(app);
    app.github.fail("PUT", () => refusal(403, "Not allowed"), 1);
    await browser.tap("Approve", { token: TOKEN, comment: "An edit" });
    await expectSafeToReload(browser, "New comment");
    expect(browser.text("details[open] [name=comment]")).toBe("An edit");
    await browser.tap("Approve");
    expect(app.github.comments()).toMatchObject([{ markdown: "An edit" }]);
  });

  test.each([
    [["Approve"], "Waiting (1)"],
    [["Reject", "Undo"], "Waiting (2)"],
    [["Reject", "Rejected", "Restore"], "Rejected (0)"],
    [["Select or filter", "Select all", "Approve selected"], "2 comments published"],
    [["Select or filter", "Select all", "Reject selected", "Undo"], "2 comments restored"],
    [["Select or filter", "Reject selected"], "Nothing to do"],
    [["Select or filter", "Reject all from", "Reject 2"], "2 comments rejected"],
    [["Select or filter", "Reject all from", "Reject 2", "Undo"], "2 comments restored"],
    [["Checks", "Send a test"], "Checks"],
    [["Sign out"], "Signed out"],
  ])("%j on the desk", async (taps, heading) => {
    const app = await deploy();
    await app.submitAll(times(2, () => ({ email: "sample@example.org" })));
    const browser = await Moderator.atDesk(app);
    for (const words of taps) await browser.tap(words, {}, words === "Reject" ? "main" : "body");
    await expectSafeToReload(browser, heading);
  });

  test.each([
    ["Publish reply", "Replied"],
    ["Pin to the top", "Pinned"],
    ["Remove from the site", "Removed"],
  ])("%s", async (button, heading) => {
    const app = await deploy();
    const { id } = await app.publish();
    const browser = await Moderator.atDesk(app);
    await browser.open(`/postbag/desk/comment?path=posts/kites&id=${id}`);
    await expectSafeToReload(await browser.tap(button, { reply: "A sample reply" }), heading);
  });

  test("a tap whose cookie has expired, which goes through once the token is given", async () => {
    const app = await deploy();
    await app.submit();
    const browser = Object.assign(await Moderator.atDesk(app), { cookie: undefined });
    await expectSafeToReload(await browser.tap("Approve"), "Postbag desk");
    await browser.tap("Sign in", { token: TOKEN });
    expect(browser.text("#result")).toMatch(/^Published/);
  });

  test("each button behind the links in a reader's mail", async () => {
    const app = await deploy();
    await app.publish({ email: "reader@example.org", notify: "on" });
    const [mail] = app.mailbox.to("reader@example.org");
    const browser = await new Moderator(app).open(linkIn(mail));
    await expectSafeToReload(await browser.tap("Confirm"), "Confirmed");
    await browser.open(mail.text.match(/http\S+unsubscribe\S+/)[0]);
    await expectSafeToReload(await browser.tap("Unsubscribe"), "Unsubscribed");
    await expectSafeToReload(await browser.tap("Allow"), "Reply mails are allowed");
  });
});

test("Back to a rejection that has been undone shows the comment as waiting", async () => {
  const browser = await (await openForm(await deploy())).tap("Reject", { token: TOKEN });
  const rejected = browser.url;
  await browser.tap("Undo");
  expect((await browser.open(rejected)).text("h1")).toBe("New comment");
});

test("Back to the page that refused a token leads to the desk, once the right one is given", async () => {
  const browser = await (await openForm(await deploy())).tap("Reject", { token: "wrong" });
  const refused = browser.url;
  await browser.tap("Reject", { token: TOKEN, block: "on" });
  expect(browser.text()).toContain(
    "by Sample reader will not be published, and its sender is blocked",
  );
  expect((await browser.open(refused)).text("h1")).toBe("Waiting (0)");
});

describe("a program gets its answer at once", () => {
  test("even if it accepts HTML", async () => {
    const app = await deploy();
    const { status, body } = await app.approve(await app.submit(), {}, { accept: "text/html" });
    expect(status).toBe(200);
    expect(texts(dom(body), "h1")).toEqual(["Approved"]);
  });

  test("even if it has read the form from the page", async () => {
    const app = await deploy();
    const id = await app.submit();
    const action = dom((await app.open(id)).body)
      .querySelector("form")
      .getAttribute("action");
    expect((await app.post(action, { id, token: TOKEN })).status).toBe(200);
  });
});

describe("the stored copy of a result", () => {
  const failToApprove = async (app, fields) =>
    (await openForm(app, fields)).tap("Approve", { token: TOKEN, url: "not a site" });

  test("cannot be read in the store", async () => {
    const app = await deploy();
    const browser = await failToApprove(app, { email: "reader@example.org" });
    expect(browser.text()).toContain("reader@example.org");
    const { encrypted } = JSON.parse(app.blobs.entries.get(app.blobs.keys("results/")[0]).text);
    expect(Buffer.from(encrypted, "base64").toString()).not.toContain("example.org");
  });

  test("opens in no other browser, and not after signing out", async () => {
    const app = await deploy();
    const browser = await failToApprove(app);
    const { url } = browser;
    skipAhead(1000);
    expect((await (await Moderator.atDesk(app)).open(url)).status).toBe(410);
    await browser.tap("Sign out");
    expect((await browser.open(url)).text("h1")).toBe("This page has expired");
  });

  test("does not open once the token has changed", async () => {
    const browser = await failToApprove(await deploy());
    setEnvironment({ POSTBAG_TOKEN: "another-sample-token-4567" });
    expect((await browser.open(browser.url)).status).toBe(410);
  });

  test("does not open after a day, and the hourly run deletes it", async () => {
    const app = await deploy();
    const browser = await failToApprove(app);
    await app.upkeep();
    skipAhead(1.1 * DAY);
    expect((await browser.open(browser.url)).status).toBe(410);
    await app.upkeep();
    expect(app.blobs.keys("results/")).toEqual([]);
  });

  test("is made for only so many guests, and the others still see their page", async () => {
    const app = await deploy();
    let guest;
    for (let count = 0; count < 25; count++)
      guest = await (await new Moderator(app).open("/postbag/desk")).tap("Sign in");
    expect(app.blobs.keys("results/")).toHaveLength(20);
    expect(guest.text()).toContain("Enter your token");
  });

  test("is not made for another site's request, which gets no cookie either", async () => {
    const app = await deploy();
    const headers = { accept: "text/html", origin: "https://elsewhere.example" };
    const { status, cookie } = await app.post("/postbag/desk?via=page", {}, headers);
    expect(status).toBe(403);
    expect(cookie).toBeUndefined();
  });

  test("is done without while the store is down, and what was typed is kept", async () => {
    const app = await deploy();
    const browser = await openForm(app);
    app.blobs.intercept = () => new Response("", { status: 400 });
    await browser.tap("Approve", { token: TOKEN, reply: "A sample reply" });
    expect(browser.text("[name=reply]")).toBe("A sample reply");
  });
});
