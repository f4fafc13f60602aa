import axe from "axe-core";
import { existsSync, mkdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome.exe",
];
const executablePath = [
  process.env.CHROME_PATH,
  ...process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name))),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
].find((path) => path && existsSync(path));

const NONE = "No Chrome or Chromium was found. Install one, or set CHROME_PATH.";

/** A test that is handed `phone(options)`, which opens a 320 px page. */
export function browserTest(name, body) {
  test(name, async ({ skip }) => {
    if (!executablePath && process.env.CI === "true") throw new Error(NONE);
    if (!executablePath) {
      process.stderr.write(`Skipping “${name}”. ${NONE}\n`);
      skip(NONE);
    }
    const args = [
      "--disable-quic",
      "--disable-background-networking",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];
    const browser = await chromium.launch({ executablePath, args });
    onTestFinished(() => browser.close());
    await body((options) =>
      browser.newPage({
        viewport: { width: 320, height: 640 },
        deviceScaleFactor: 2,
        hasTouch: true,
        ...options,
      }),
    );
  });
}

/**
 * Checks that the page fits the screen and that axe finds nothing, in light and in dark. axe needs
 * scripts, so it looks at a copy. With SCREENSHOTS set to a folder, a picture is saved there.
 */
export async function inspect(page, name) {
  const html = await page.content();
  const copy = await page
    .context()
    .browser()
    .newPage({ viewport: page.viewportSize(), bypassCSP: true });
  await copy.route("**/*", (route) => {
    const type = route.request().resourceType();
    if (type === "document")
      return route.fulfill({ contentType: "text/html; charset=utf-8", body: html });
    return type === "script" ? route.abort() : route.continue();
  });
  await copy.goto(page.url());
  await copy.evaluate(axe.source);
  for (const colorScheme of ["light", "dark"]) {
    await copy.emulateMedia({ colorScheme });
    const { violations } = await copy.evaluate(() => window.axe.run());
    expect(
      violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${name}, ${colorScheme}: ${id} ${html}`),
      ),
    ).toEqual([]);
  }
  expect(await copy.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
    page.viewportSize().width,
  );
  await copy.close();
  await screenshot(page, name);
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
