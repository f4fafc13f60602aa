import { expect } from "vitest";
import { browserTest } from "../support/browser/pages.js";
import { times } from "../support/deployment.js";
import { liveSite, visitor } from "../support/browser/live-site.js";
import { entry } from "../support/sample-thread.js";

const THIRTY = times(30, (index) => entry(`c${index}`, `Sample number ${index}.`));

/** Opens the address, and holds back the changed thread until `letThrough` is called. */
async function openSlowly(phone, hashOf) {
  const app = await liveSite({ comments: THIRTY });
  const added = await app.publish({
    comment: "Since the build\n\nIn\n\nfour\n\nparagraphs",
    parent: "c1",
  });
  const { page } = await visitor(phone, app);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route("**/thread?path=*", (route) => held.then(() => route.continue()));
  await page.goto("about:blank");
  await Promise.all([
    page.waitForRequest("**/thread?path=*"),
    page.goto(`${app.url}/kites/${hashOf(added)}`),
  ]);
  const letThrough = () => (release(), page.getByText("Since the build").waitFor());
  const topOf = async (id) => Math.round((await page.locator(`#comment-${id}`).boundingBox()).y);
  const isMarked = (id) =>
    page
      .locator(`#comment-${id} > article`)
      .evaluate((one) => getComputedStyle(one).boxShadow !== "none");
  return { page, added, letThrough, topOf, isMarked };
}

browserTest(
  "a linked comment keeps its mark and its place when the thread has changed",
  async (phone) => {
    const { letThrough, topOf, isMarked } = await openSlowly(phone, () => "#comment-c10");
    const before = await topOf("c10");
    await letThrough();
    expect(await isMarked("c10")).toBe(true);
    expect(Math.abs((await topOf("c10")) - before)).toBeLessThan(2);
  },
);

browserTest("Tab goes on from a linked comment, though the thread has changed", async (phone) => {
  const { page, letThrough } = await openSlowly(phone, () => "#comment-c10");
  await letThrough();
  await page.keyboard.press("Tab");
  expect(await page.evaluate(() => document.activeElement.closest("li").id)).toBe("comment-c10");
});

browserTest("a slow answer does not throw back a reader who has scrolled on", async (phone) => {
  const { page, letThrough, topOf } = await openSlowly(phone, () => "#comment-c5");
  await page.evaluate(() => scrollBy(0, 1100));
  const before = await topOf("c18");
  await letThrough();
  expect(Math.abs((await topOf("c18")) - before)).toBeLessThan(2);
});

browserTest(
  "a link to a comment that is newer than the page leads to it, and marks it",
  async (phone) => {
    const { added, letThrough, topOf, isMarked } = await openSlowly(
      phone,
      ({ id }) => `#comment-${id}`,
    );
    await letThrough();
    expect(await isMarked(added.id)).toBe(true);
    expect(Math.abs(await topOf(added.id))).toBeLessThan(2);
  },
);

browserTest(
  "the focus stays with its comment, and the site's scripts hear of the new thread",
  async (phone) => {
    const { page, letThrough } = await openSlowly(phone, () => "#comment-c5");
    await page.evaluate(() =>
      addEventListener("postbag:update", ({ target }) => (window.heard = target.id)),
    );
    await page.locator("#comment-c6").getByLabel("Reply").focus();
    await letThrough();
    expect(await page.evaluate(() => document.activeElement.value)).toBe("c6");
    expect(await page.evaluate(() => window.heard)).toBe("comments");
  },
);
