import { expect } from "vitest";
import { browserTest, inspect } from "../support/browser/pages.js";
import { idIn } from "../support/deployment.js";
import { post } from "../support/sites/eleventy-site.js";
import { liveSite, visitor } from "../support/browser/live-site.js";
import { entry } from "../support/sample-thread.js";

const TWO = [entry("first", "A first sample."), entry("second", "A second sample.")];
const SOUP = { "posts/soup.md": post("Soup", "date: 2026-01-02") };
const approveLast = (app) => app.approve(idIn(app.mails.at(-1)));
const stored = (page) => page.evaluate(() => JSON.stringify(localStorage));

async function introduce({ page }, { remember }) {
  await page.getByLabel("Name").fill("Sample visitor");
  if (remember) await page.getByLabel("Remember me").check();
  await page.getByLabel("Email").fill("visitor@example.org");
  await page.getByLabel("Website").fill("visitor.example");
}

browserTest(
  "a returning reader answers with code and maths, and types nothing else",
  async (phone) => {
    const app = await liveSite({ comments: TWO, files: SOUP });
    const reader = await visitor(phone, app);
    const { page } = reader;
    await reader.open("/soup/");
    await introduce(reader, { remember: true });
    await reader.send("A sample, on another post.");

    await reader.open("/kites/");
    await page.locator("#comment-first").getByLabel("Reply").tap();
    const maths = String.raw`$\bar{x}_{i} + \bar{y}_{j}$`;
    await reader.box.fill(
      `So ${maths}:\n\n\`\`\`python\ndef mean(xs):  # of a list\n    return "it", sum(xs) / 2\n\`\`\``,
    );
    await inspect(page, "writing-returning");
    await reader.button("Send comment").tap();
    await page.locator(".postbag-awaiting .postbag-keyword").first().waitFor();
    await inspect(page, "writing-awaiting");
    await approveLast(app);
    expect(app.github.comments()[2]).toMatchObject({
      name: "Sample visitor",
      url: "https://visitor.example/",
      parent: "first",
    });

    await reader.open();
    const reply = page.locator("#comment-first .postbag-comment");
    await reply.getByRole("button", { name: "Edit" }).waitFor();
    expect(await reply.locator("p").first().innerText()).toBe(`So ${maths}:`);
    expect(await reply.locator(".postbag-keyword").allInnerTexts()).toEqual(["def", "return"]);
    await inspect(page, "writing-published");
  },
);

browserTest("without the tick, nothing about the reader is filled in next time", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await introduce(reader, { remember: false });
  await reader.send("A sample");
  await reader.open();
  expect(await reader.page.getByLabel("Remember me").isChecked()).toBe(false);
  expect(await reader.page.getByLabel("Name").inputValue()).toBe("");
  expect(await stored(reader.page)).not.toContain("example");
});

browserTest("unticking forgets, though a draft is kept", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await introduce(reader, { remember: true });
  await reader.box.fill("Unsent");
  await reader.open();
  await reader.page.getByLabel("Remember me").uncheck();
  expect(await stored(reader.page)).not.toMatch(/visitor/);
  await reader.open();
  expect(await reader.box.inputValue()).toBe("Unsent");
});

browserTest(
  "replying, sending, editing and deleting work by keyboard, and each outcome is said",
  async (phone) => {
    const app = await liveSite({ comments: TWO });
    const { page, focus, said, open } = await visitor(phone, app);
    const press = (key) => page.keyboard.press(key);
    async function tabTo(wanted) {
      for (let stops = 0; stops < 25 && !(await focus()).startsWith(wanted); stops++)
        await press("Tab");
      expect(await focus()).toContain(wanted);
    }

    await tabTo("Reply in comment-second");
    await press("Space");
    await expect.poll(focus).toBe("Comment in comment-second");
    await press("Shift+Tab");
    expect(await focus()).toBe("Cancel the reply in comment-second");
    await press("Space");
    await expect.poll(focus).toBe("Reply in comment-second");
    await press("Enter");
    await expect.poll(focus).toBe("Comment in comment-second");
    await page.keyboard.type("Typed");
    await tabTo("Send comment");
    await press("Enter");
    await expect.poll(said).toContain("once it has been approved");
    expect(await focus()).toMatch(/Awaiting moderation.* in comment-second$/);
    await approveLast(app);
    const id = `comment-${app.github.comments()[2].id}`;

    await open();
    await tabTo(`Edit in ${id}`);
    await press("Enter");
    await expect.poll(focus).toBe(`Comment in ${id}`);
    await tabTo("Cancel");
    await press("Enter");
    expect(await focus()).toBe(`Edit in ${id}`);
    await press("Enter");
    await expect.poll(focus).toBe(`Comment in ${id}`);
    await page.keyboard.type(" again");
    await inspect(page, "writing-editor");
    await tabTo("Save");
    await press("Enter");
    await expect.poll(said).toContain("Your changes are saved. Awaiting moderation");
    expect(await focus()).toBe(`Edit in ${id}`);

    await tabTo("Delete");
    await press("Enter");
    await expect.poll(said).toContain("Deleted");
    expect(await focus()).toMatch(/ in comment-second$/);
  },
);

browserTest("Reply, Edit and Delete stand in one row, and look alike", async (phone) => {
  const app = await liveSite();
  const reader = await visitor(phone, app);
  await reader.send("A sample");
  await approveLast(app);
  await reader.open();
  await reader.button("Edit").waitFor();
  const looks = await reader.page.locator("footer label, footer button").evaluateAll((all) =>
    all.map((one) => {
      const { fontSize, borderTopWidth, textDecorationLine } = getComputedStyle(one);
      return [
        Math.round(one.getBoundingClientRect().top),
        fontSize,
        borderTopWidth,
        textDecorationLine,
      ].join();
    }),
  );
  expect(looks).toEqual([looks[0], looks[0], looks[0]]);
});

browserTest("an edit that was cancelled is not offered again", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await reader.send("The comment");
  const editor = reader.page.locator(".postbag-own textarea");
  await reader.button("Edit").tap();
  await editor.fill("Cancelled");
  await reader.button("Cancel").tap();
  await reader.button("Edit").tap();
  expect(await editor.inputValue()).toBe("The comment");
});

browserTest("an open editor keeps its text while another comment is sent", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await reader.send("One");
  await reader.button("Edit").tap();
  await reader.page.locator(".postbag-own textarea").fill("Half done");
  await reader.send("Two");
  expect(await reader.page.locator(".postbag-own textarea").inputValue()).toBe("Half done");
});

browserTest("a known reader is told that their comment is published", async (phone) => {
  const app = await liveSite({ settings: { POSTBAG_TRUST_AFTER: "1" } });
  const reader = await visitor(phone, app);
  await reader.send("A first sample");
  await approveLast(app);
  await reader.open();
  // As on Netlify, the event comes after the reply.
  const sendEvent = app.site.sendEvent.bind(app.site);
  app.site.sendEvent = (payload) => void setTimeout(() => sendEvent(payload), 500);
  await reader.box.fill("A second sample");
  await reader.button("Send comment").tap();
  await expect.poll(reader.said).toBe("Your comment is published.");
  expect(await reader.page.locator(".postbag-awaiting").count()).toBe(0);
});

browserTest(
  "where the newest come first, so does one that waits, after the pinned",
  async (phone) => {
    const comments = [{ ...TWO[0], pinned: true }, TWO[1]];
    const reader = await visitor(phone, await liveSite({ comments, options: { order: "newest" } }));
    await reader.send("Older");
    await reader.send("Newer");
    expect(await reader.page.locator(".postbag-thread .postbag-text").allInnerTexts()).toEqual([
      "A first sample.",
      "Newer",
      "Older",
      "A second sample.",
    ]);
    await inspect(reader.page, "writing-newest");
  },
);

browserTest("all of it works where the page requires Trusted Types", async (phone) => {
  const policy = "require-trusted-types-for 'script'; trusted-types postbag";
  const app = await liveSite({ policy });
  await app.publish({ comment: "Since the build" });
  const reader = await visitor(phone, app);
  await reader.page.getByText("Since the build").waitFor();
  await reader.box.fill("*Previewed*");
  await reader.button("Preview").tap();
  await reader.page.locator(".postbag-preview em").waitFor();
  await reader.send("*Sent*");
  expect(await reader.page.locator(".postbag-awaiting em").innerText()).toBe("Sent");
  expect(reader.errors).toEqual([]);
});

browserTest(
  "on a second post that a theme appends, a reply keeps its post and its parent",
  async (phone) => {
    const files = {
      ...SOUP,
      "posts/soup.11tydata.json": { comments: [entry("broth", "A sample.")] },
    };
    const app = await liveSite({ comments: TWO, files });
    const { page } = await visitor(phone, app);
    await page.locator("#comment-first").getByLabel("Reply").tap();
    await page.evaluate(async () => {
      const next = new DOMParser().parseFromString(
        await (await fetch("/soup/")).text(),
        "text/html",
      );
      document.body.append(next.querySelector("main"));
    });
    const soup = page.locator('[data-path="posts/soup"]');
    await soup.locator("#comment-broth").getByLabel("Reply").tap();
    await soup.locator("#comment-broth textarea").fill("On the second post");
    await soup.getByRole("button", { name: "Send comment" }).tap();
    await soup.locator("#comment-broth .postbag-awaiting").waitFor();
    expect(app.api.submissions[0].data).toMatchObject({ path: "posts/soup", parent: "broth" });
    expect(
      await page.locator("#comment-first").getByLabel("Reply", { exact: true }).isChecked(),
    ).toBe(true);
  },
);
