import axe from "axe-core";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { executablePath, launch, NONE } from "./chromium.js";
import { serve } from "../http.js";

/** One for each worker. They end with it. */
let browser;
let inspector;

/** A test that is handed `phone(options)`, which opens a 320 px page in a profile of its own. */
export function browserTest(name, body, timeout) {
  test(name, timeout ? { timeout } : {}, async ({ skip }) => {
    if (!executablePath && process.env.CI === "true") throw new Error(NONE);
    if (!executablePath) {
      process.stderr.write(`Skipping “${name}”. ${NONE}\n`);
      skip(NONE);
    }
    browser ??= await launch();
    await body(async (options) => {
      const profile = await browser.newContext({
        viewport: { width: 320, height: 640 },
        deviceScaleFactor: process.env.SCREENSHOTS ? 2 : 1,
        hasTouch: true,
        ...options,
      });
      onTestFinished(() => profile.close());
      return profile.newPage();
    });
  });
}

/** What axe finds in this page, or in one part of it. It needs scripts, so it looks at a copy. */
export async function faultsIn(page, within = "html") {
  if (!inspector) {
    inspector = await browser.newPage({ bypassCSP: true });
    // A page from nowhere may not load what is on loopback.
    const home = await serve(() => new Response(""));
    await inspector.goto(home.url);
    home.close();
    await inspector.evaluate(axe.source);
  }
  const copy = (await page.content())
    .replace(/<script\b[^]*?<\/script>/g, "")
    .replace("<head>", () => `<head><base href="${page.url()}">`);
  await inspector.setViewportSize(page.viewportSize());
  await inspector.setContent(copy);
  const faults = [];
  // Only colours differ in the dark.
  for (const [colorScheme, runOnly] of [
    ["light"],
    ["dark", ["color-contrast", "link-in-text-block"]],
  ]) {
    await inspector.emulateMedia({ colorScheme });
    const found = await inspector.evaluate(
      async ([within, options]) => {
        const { violations } = await window.axe.run(within, options);
        return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id} ${html}`));
      },
      [within, { ...(runOnly && { runOnly }), resultTypes: ["violations"], preload: false }],
    );
    faults.push(...found.map((fault) => `${colorScheme}: ${fault}`));
  }
  const [sheets, wanted, width] = await inspector.evaluate(() => [
    [...document.querySelectorAll("link[rel=stylesheet][href*=postbag]")].filter(
      ({ sheet }) => sheet,
    ).length,
    document.querySelectorAll("link[rel=stylesheet][href*=postbag]").length,
    document.documentElement.scrollWidth,
  ]);
  if (sheets < wanted) faults.push("The stylesheet did not load");
  if (width > page.viewportSize().width) faults.push(`The page is ${width} px wide`);
  return faults;
}

/**
 * Checks that the page fits the screen and that axe finds nothing, in light and in dark. With
 * SCREENSHOTS set to a folder, a picture is saved there.
 */
export async function inspect(page, name, within) {
  await screenshot(page, name);
  expect(await faultsIn(page, within), name).toEqual([]);
}

export async function screenshot(page, name) {
  if (!process.env.SCREENSHOTS) return;
  mkdirSync(process.env.SCREENSHOTS, { recursive: true });
  await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

/** Taps a button or link that leads to another page, and waits for that page. */
export async function follow(page, name) {
  const target = page.getByRole("button", { name }).or(page.getByRole("link", { name }));
  await Promise.all([page.waitForEvent("load"), target.first().tap()]);
}

/** Shows a mail's HTML part as a mail client would, to look at it. */
export async function inspectMail(page, mail, name) {
  await page.setContent(mail.html);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
  await screenshot(page, name);
}
