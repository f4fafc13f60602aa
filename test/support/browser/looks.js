import { expect } from "vitest";
import { faultsIn, screenshot } from "./pages.js";

/** Checks a page that shows RICH_THREAD, under whatever theme it has. */
export async function expectLooksRight(page, name) {
  await screenshot(page, name);
  // The colour of a link is the site's own choice.
  const faults = (await faultsIn(page, ".postbag")).filter(
    (fault) => !/color-contrast <a [^>]*nofollow/.test(fault),
  );
  expect(faults, name).toEqual([]);
  const seen = await page.evaluate(() => {
    const one = (selector) => document.querySelector(`.postbag ${selector}`);
    const style = (selector, pseudo) => getComputedStyle(one(selector), pseudo);
    const size = (selector) => Number.parseFloat(style(selector).fontSize);
    const box = (selector) => one(selector).getBoundingClientRect();
    const isPlain = (selector) => {
      const { backgroundColor, borderTopWidth, boxShadow } = style(selector);
      return [backgroundColor, borderTopWidth, boxShadow].join() === "rgba(0, 0, 0, 0),0px,none";
    };
    return {
      markers: ["ul > li", ".postbag-text ol > li", ".postbag-list > li"].map(
        (item) => style(item).listStyleType,
      ),
      markersHaveRoom: box("ul > li").left - box(".postbag-text").left >= size("ul"),
      link: style(".postbag-text a").textDecorationLine,
      bold: Number(style("strong").fontWeight) >= 600,
      headings: ["h2", "h3"].every(
        (one) => size(one) > size(".postbag-text") && Number(style(one).fontWeight) >= 600,
      ),
      quote: [
        size("blockquote p") === size(".postbag-text"),
        style("blockquote", "::before").content,
      ],
      code: [
        style("pre code").color === style("pre").color,
        box("pre").right <= innerWidth,
        one("pre").scrollWidth <= one("pre").clientWidth,
      ],
      isColoured: style(".postbag-keyword").color !== style("pre").color,
      boxed: ["header", "footer", "footer label", "article", "form"].filter(
        (selector) => !isPlain(selector),
      ),
      shown: ["[name=bot-field]", "#postbag-sent", ".postbag-cancel", "footer a"].filter(
        (selector) => one(selector).checkVisibility(),
      ),
      fieldFillsTheRow: box("textarea").width >= box("form").width - 1,
    };
  });
  expect(seen, name).toEqual({
    markers: ["disc", "decimal", "none"],
    markersHaveRoom: true,
    link: "underline",
    bold: true,
    headings: true,
    quote: [true, "none"],
    code: [true, true, true],
    isColoured: true,
    boxed: [],
    shown: [],
    fieldFillsTheRow: true,
  });
}
