import axe from "axe-core";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { By, error, until } from "selenium-webdriver";
import { expect, vi } from "vitest";
import { ENGINES, SCREEN } from "./engines.js";

const PATIENCE = { timeout: 60_000, interval: 100 };
const startsWith = (words) => `starts-with(normalize-space(), "${words}")`;

/** A person with a phone, who goes by the words on the screen. */
export class Phone {
  static async with(engine, { hasScript = true, isDark = false } = {}) {
    const driver = await ENGINES[engine]({ hasScript, isDark });
    return Object.assign(new Phone(), { driver, engine, hasScript, isDark });
  }

  async open(url) {
    await this.driver.get("about:blank");
    await this.driver.get(url);
  }

  /** The first element that fits the XPath and is shown. It waits for one. */
  find(xpath) {
    const firstShown = async () => {
      for (const element of await this.driver.findElements(By.xpath(xpath)))
        if (await element.isDisplayed()) return element;
    };
    return vi.waitFor(
      async () => (await firstShown()) ?? Promise.reject(new Error(`No ${xpath}`)),
      PATIENCE,
    );
  }

  /** A button, link, label or fold. With `within`, one in the article that has those words. */
  control(words, within) {
    const scope = within ? `//article[contains(., "${within}")]` : "";
    const kinds = "self::button or self::a or self::label or self::summary";
    return this.find(`${scope}//*[${kinds}][${startsWith(words)}]`);
  }

  field(label) {
    return this.find(`//label[${startsWith(label)}]//*[self::input or self::textarea]`);
  }

  async type(label, text) {
    const field = await this.field(label);
    await this.#reach(field);
    await field.clear();
    if (text) await field.sendKeys(text);
  }

  async tap(words, within) {
    const control = await this.control(words, within);
    await this.#reach(control);
    await control.click();
  }

  /** Scrolls to an element, if it is off the screen or something covers it. */
  async #reach(element) {
    if (await this.isInReach(element)) return;
    await this.driver.executeScript((one) => one.scrollIntoView({ block: "center" }), element);
  }

  isInReach(element) {
    return this.driver.executeScript((one) => {
      const { left, width, top, bottom } = one.getBoundingClientRect();
      const isOnTop = (y) => one.contains(document.elementFromPoint(left + width / 2, y));
      return isOnTop(top + 2) && isOnTop(bottom - 2);
    }, element);
  }

  /** Taps what leads to another page, and waits for that page. */
  async follow(words, within) {
    const oldPage = await this.driver.findElement(By.css("html"));
    await this.tap(words, within);
    const isGone = () =>
      oldPage.getTagName().then(
        () => false,
        (cause) => cause instanceof error.WebDriverError,
      );
    await vi.waitUntil(isGone, PATIENCE);
    await this.#loaded();
  }

  /** Answers the browser's own question with OK. */
  async confirm() {
    await (await this.driver.wait(until.alertIsPresent(), PATIENCE.timeout)).accept();
  }

  async back() {
    await this.driver.navigate().back();
    await this.#loaded();
  }

  async reload() {
    await this.driver.navigate().refresh();
    await this.#loaded();
  }

  #loaded() {
    const isComplete = () => this.driver.executeScript(() => document.readyState === "complete");
    return vi.waitUntil(() => isComplete().catch(() => false), PATIENCE);
  }

  /** The visible text of the first element that fits the selector. */
  text(selector = "body") {
    const read = (one) => document.querySelector(one)?.innerText.replace(/\s+/g, " ").trim() ?? "";
    return this.driver.executeScript(read, selector);
  }

  sees(words, selector) {
    return expect.poll(() => this.text(selector), PATIENCE).toContain(words);
  }

  /** Checks that the page fits the screen. With SCREENSHOTS set to a folder, a picture is saved there. */
  async look(name) {
    const { SCREENSHOTS: folder } = process.env;
    if (folder) {
      mkdirSync(folder, { recursive: true });
      const file = `${this.engine}-${this.isDark ? "dark" : "light"}-${name}.png`.toLowerCase();
      writeFileSync(join(folder, file), await this.driver.takeScreenshot(), "base64");
    }
    const width = await this.driver.executeScript(() => document.documentElement.scrollWidth);
    expect(width, name).toBeLessThanOrEqual(SCREEN.width);
  }

  /** Also checks that axe finds nothing, if it can run. */
  async inspect(name, within = "html") {
    await this.look(name);
    if (!this.hasScript) return;
    const run = `${axe.source}; return axe.run(arguments[0], { preload: false }).then(({ violations }) =>
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => id + " " + html)))`;
    expect(await this.driver.executeScript(run, within), name).toEqual([]);
  }
}
