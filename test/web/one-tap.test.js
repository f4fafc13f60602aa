import { describe, expect, test } from "vitest";
import { refusal } from "../stand-ins/github.js";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, times, TOKEN } from "../support/deployment.js";
import { texts } from "../support/dom.js";
import { Moderator } from "../support/browser/moderator.js";
import { Reader } from "../support/reader.js";
import { LONG_COMMENT, sendSamples } from "../support/sample-queue.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { HOUR, skipAhead } from "../support/time.js";

const QUIET = { POSTBAG_MAILS_PER_HOUR: "0" };

browserTest(
  "three comments and all tabs fit the first screen, and a tap keeps the place",
  async (phone) => {
    const app = await deploy(QUIET);
    await sendSamples(app, 20);
    const page = await phone({ javaScriptEnabled: false, viewport: { width: 375, height: 667 } });
    const card = (number) => page.locator("article", { hasText: `(${number})` });
    async function expectOnScreen(locator) {
      const { x, y, width, height } = await locator.boundingBox();
      expect(y).toBeGreaterThanOrEqual(0);
      expect(y + height).toBeLessThanOrEqual(667);
      expect(x + width).toBeLessThanOrEqual(page.viewportSize().width + 0.5);
    }
    await page.goto(`${app.url}/postbag/desk`);
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");
    await expectOnScreen(card(3));
    await page.setViewportSize({ width: 320, height: 667 });
    await expectOnScreen(page.getByRole("link", { name: "Checks" }));
    await inspect(page, "desk-waiting");

    await Promise.all([
      page.waitForEvent("load"),
      card(11).getByRole("button", { name: "Reject" }).tap(),
    ]);
    await expectOnScreen(page.getByRole("button", { name: "Undo" }));
    await expectOnScreen(card(12));
    await inspect(page, "desk-after-reject");
    await follow(page, "Undo");
    await expectOnScreen(card(11));
  },
);

browserTest(
  "a long comment's buttons show only with its first lines, and then follow it",
  async (phone) => {
    const app = await deploy(QUIET);
    await sendSamples(app, 4);
    await app.submit({ comment: LONG_COMMENT });
    const page = await phone();
    await page.goto(`${app.url}/postbag/desk`);
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");
    const topOfButtons = (shownOfText) =>
      page.evaluate((shown) => {
        const topOf = (selector) => document.querySelector(selector).getBoundingClientRect().top;
        scrollBy(0, topOf(".long .text") - innerHeight + shown);
        return topOf(".long button") - innerHeight;
      }, shownOfText);
    expect(await topOfButtons(80)).toBeGreaterThan(0);
    expect(await topOfButtons(1000)).toBeLessThan(-44);
  },
);

browserTest(
  "three replies with long names and addresses fit the first screen too",
  async (phone) => {
    const app = await deploy();
    app.listPosts({
      "posts/kites": { title: "How I built a box kite from one bin bag and six canes" },
    });
    const { id: parent } = await app.publish();
    await app.submitAll(
      times(3, () => ({ parent, name: "Sample reader Johnson", email: "sample@example.org" })),
    );
    const page = await phone({ viewport: { width: 375, height: 667 } });
    await page.goto(`${app.url}/postbag/desk`);
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");
    const { y, height } = await page.getByRole("button", { name: "Approve" }).last().boundingBox();
    expect(y + height).toBeLessThanOrEqual(667);
  },
);

describe("a tap on the desk", () => {
  test("leads back to the same post, page and place, and says what happened", async () => {
    const app = await deploy(QUIET);
    await app.submitAll([...times(54, () => ({})), { path: "posts/soup" }]);
    const browser = await Moderator.atDesk(app);
    await browser.open("/postbag/desk?path=posts/kites&page=2");
    const [first, , ...rest] = texts(browser.page, "article .text");
    await browser.tap("Approve", {}, "article:nth-of-type(2)");
    expect(texts(browser.page, "article .text, #result strong")).toEqual([
      first,
      "Published:",
      ...rest,
    ]);
    expect(browser.text("h1")).toBe("Waiting (53)");
    expect(browser.text(".tabs b")).toBe("54");
  });

  test("that publishes offers the way to remove the comment again", async () => {
    const app = await deploy();
    await app.submit();
    const browser = await Moderator.atDesk(app);
    for (const words of ["Approve", "Open", "Remove from the site"]) await browser.tap(words);
    expect(app.github.published()).toEqual([]);
  });

  test("that fails says why, and leads back to the comment", async () => {
    const app = await deploy();
    await app.submit();
    const browser = await Moderator.atDesk(app);
    app.github.fail("PUT", () => refusal(403, "Not allowed"), 1);
    await browser.tap("Approve");
    expect(browser.text()).toContain("lacks a permission");
    await browser.tap("Back to the list");
    await browser.tap("Approve");
    expect(app.github.comments()).toHaveLength(1);
  });

  test("does not approve words that the writer has changed meanwhile", async () => {
    const app = await deploy();
    const reader = new Reader(app);
    const sent = await reader.send({ comment: "Harmless" });
    const browser = await Moderator.atDesk(app);
    await reader.edit(sent, "Changed");
    await browser.tap("Approve");
    expect(app.github.commits).toEqual([]);
    await browser.tap("Back to the list");
    expect(browser.text("article .text")).toBe("Changed");
  });
});

test("the desk shows whom a comment answers, and every tab the count of what waits", async () => {
  const app = await deploy();
  const parent = await app.publish({ name: "Sample <Ann>", comment: "The *first* words" });
  await app.submit({ parent: parent.id });
  const browser = await Moderator.atDesk(app);
  expect(browser.text("article blockquote")).toBe("To Sample <Ann>: The first words");
  for (const tab of ["Published", "Rejected", "Blocked", "Log", "Checks"])
    expect((await browser.tap(tab)).text(".tabs a:first-child")).toBe("Waiting 1");
});

describe("taps in a row", () => {
  async function tapAll(browser, buttons) {
    for (const button of buttons) await browser.tap(button, {}, "main");
  }

  test("on the desk share the deploy of the last approval", async () => {
    const app = await deploy(QUIET);
    await sendSamples(app, 20);
    await tapAll(
      await Moderator.atDesk(app),
      times(20, (index) => (index % 2 ? "Approve" : "Reject")),
    );
    await app.upkeep();
    expect(app.github.comments()).toHaveLength(10);
    expect(app.github.deploys).toEqual([app.github.commits.at(-1)]);
  });

  test("that end with a rejection are built by the hourly run", async () => {
    const app = await deploy(QUIET);
    await sendSamples(app, 6);
    await tapAll(await Moderator.atDesk(app), [...times(5, () => "Approve"), "Reject"]);
    expect(app.github.deploys).toEqual([]);
    skipAhead(HOUR);
    await app.upkeep();
    expect(app.github.deploys).toHaveLength(1);
  });

  test("on the form deploy once at first, and once for the rest", async () => {
    const app = await deploy(QUIET);
    await sendSamples(app, 6);
    const browser = await (await Moderator.atDesk(app)).tap("Reply or edit");
    await browser.tap("Approve");
    expect(browser.text(".notice")).toBe("Readers will see it in a minute or two.");
    await tapAll(browser, times(5, () => ["Next waiting", "Approve"]).flat());
    expect(browser.text(".notice")).toMatch(/^Readers see it now; .* within about an hour/);
    skipAhead(HOUR);
    await app.upkeep();
    expect(app.github.deploys).toHaveLength(2);
  });

  test("each deploy where there is no budget", async () => {
    const app = await deploy({ ...QUIET, POSTBAG_DEPLOYS_PER_MONTH: "unlimited" });
    await sendSamples(app, 3);
    await tapAll(
      await Moderator.atDesk(app),
      times(3, () => "Approve"),
    );
    expect(app.github.deploys).toHaveLength(3);
  });
});

describe("the result says when readers will see the comment", () => {
  async function approveOneOfTwo(app) {
    await sendSamples(app, 2);
    return (await Moderator.atDesk(app)).tap("Approve");
  }

  test("if the budget is used up", async () => {
    const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: "1" });
    await app.publish();
    expect((await approveOneOfTwo(app)).text("#result")).toMatch(/within an hour after 20.* UTC/);
  });

  test("on a site without the script, and again once it is built", async () => {
    const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: "0" });
    const site = new EleventySite({}, { script: false });
    await site.deployTo(app);
    const browser = await approveOneOfTwo(app);
    expect(browser.text("#result small")).toBe("Readers will see it when you next deploy.");
    await site.deployTo(app);
    expect((await browser.open(browser.url)).text("#result small")).toBe("Readers see it now.");
  });
});
