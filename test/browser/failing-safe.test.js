import { describe, expect } from "vitest";
import { liveSite, visitor } from "../support/browser/live-site.js";
import { browserTest } from "../support/browser/pages.js";
import { LAYOUT } from "../support/sites/eleventy-site.js";
import { entry } from "../support/sample-thread.js";

/* Chromium stands in for an older or a broken browser, by having things taken from it. */

const BREAKAGES = {
  "no AbortSignal.timeout": () => delete AbortSignal.timeout,
  "no fetch": () => delete window.fetch,
  "no FormData": () => delete window.FormData,
  "no IntersectionObserver": () => delete window.IntersectionObserver,
  "no replaceChildren": () => delete Element.prototype.replaceChildren,
  "no append": () => delete Element.prototype.append,
  "no crypto.randomUUID": () => delete Crypto.prototype.randomUUID,
  "no matchMedia": () => (window.matchMedia = undefined),
  "a damaged record of own comments": () => localStorage.setItem("postbag:own:posts/kites", "{"),
};

describe("one tap on Send delivers the comment", () => {
  async function expectOneTapSends(reader, app) {
    await reader.open();
    await reader.box.fill("A sample");
    await reader.button("Send comment").tap();
    await reader.page.getByText("has been sent").locator("visible=true").waitFor();
    expect(app.waiting()).toHaveLength(1);
  }

  for (const [name, breakage] of Object.entries(BREAKAGES)) {
    browserTest(`with ${name}`, async (phone) => {
      const app = await liveSite();
      const reader = await visitor(phone, app);
      await reader.page.addInitScript(breakage);
      await expectOneTapSends(reader, app);
    });
  }

  browserTest("when the script's other parts cannot be loaded", async (phone) => {
    const app = await liveSite();
    const reader = await visitor(phone, app);
    await reader.page.route(/(own|thread|preview)\.js/, (route) => route.abort());
    await expectOneTapSends(reader, app);
  });
});

browserTest(
  "a part of the script that never arrives holds a comment up for seconds, and what is typed meanwhile stays",
  async (phone) => {
    const app = await liveSite();
    const reader = await visitor(phone, app);
    await reader.page.route(/own\.js/, () => {});
    await reader.page.clock.install();
    await reader.box.fill("A sample");
    await reader.button("Send comment").tap();
    expect(await reader.said()).toBe("…");
    await reader.box.fill("A sample, and more");
    await reader.page.clock.runFor(10_000);
    await expect.poll(reader.said).toContain("has been sent");
    expect(app.waiting()).toHaveLength(1);
    expect(await reader.box.inputValue()).toBe("A sample, and more");
  },
);

describe("with no color-mix", () => {
  async function open(phone, background) {
    const style = `<style>body { background: ${background}; color: #222 }</style></head>`;
    const files = { "_includes/post.njk": LAYOUT.replace("</head>", style) };
    const app = await liveSite({ files, comments: [entry("one", "A sample")] });
    for (const [path, content] of app.site.files)
      if (/\.(js|css)$/.test(path))
        app.site.files.set(path, String(content).replaceAll("color-mix(", "unknown("));
    const { page } = await visitor(phone, app);
    return (selector, property) =>
      page.locator(selector).evaluate((one, name) => getComputedStyle(one)[name], property);
  }

  browserTest("a light page keeps its dark text, and fields have a border", async (phone) => {
    const style = await open(phone, "#fdf6e3");
    expect(await style(".postbag-text p", "color")).toBe("rgb(34, 34, 34)");
    expect(await style("textarea", "borderTop")).toBe("1px solid rgb(34, 34, 34)");
  });

  browserTest("a dark page that leaves text dark still gets light text", async (phone) => {
    const style = await open(phone, "#111");
    expect(await style(".postbag-text p", "color")).toBe("rgb(230, 230, 230)");
  });
});
