import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { browserTest, inspect } from "../support/browser/pages.js";
import { deploy, KITES } from "../support/deployment.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";
import { ROOT } from "../support/folders.js";
import { expectLooksRight } from "../support/browser/looks.js";
import { entry, RICH_THREAD } from "../support/sample-thread.js";

const fromNpm = (file) => readFileSync(`${ROOT}/node_modules/${file}`, "utf8");
const THEMES = {
  tailwind: fromNpm("tailwindcss/preflight.css"),
  "prism-light": fromNpm("prismjs/themes/prism.css"),
  "prism-dark": fromNpm("prismjs/themes/prism-okaidia.css"),
  mvp: fromNpm("mvp.css/mvp.css"),
  "water-dark": fromNpm("water.css/out/dark.css"),
  simple: fromNpm("simpledotcss/simple.css"),
  "bare-elements": `header, footer, form, article { background: #777; padding: 2em; border: 1px solid }
    label { border: 2px solid; width: 400px } p, span, input, a { display: block }
    body > main blockquote { font-size: 3em } blockquote::before { content: "“" }
    li { list-style: none } a { text-decoration: none } textarea { max-width: 5em } section { display: flex }`,
};

async function open(phone, css, files) {
  const app = await deploy();
  const layout = LAYOUT.replace("</head>", '<link rel="stylesheet" href="/theme.css"></head>');
  await new EleventySite({ [KITES]: RICH_THREAD, "_includes/post.njk": layout, ...files }).goLive(
    app,
  );
  app.site.files.set("/theme.css", css);
  const page = await phone();
  await page.goto(`${app.url}/kites/`);
  return page;
}

for (const [name, css] of Object.entries(THEMES)) {
  browserTest(`the section looks right under ${name}`, async (phone) => {
    const page = await open(phone, css);
    await expectLooksRight(page, `theme-${name}`);
    if (!name.startsWith("prism")) return;
    await page.addScriptTag({ content: fromNpm("prismjs/prism.js") });
    await page.evaluate(() => window.Prism.highlightAll());
    expect(await page.locator("pre .postbag-keyword").innerText()).toBe("const");
    await expectLooksRight(page, `theme-${name}-highlighted`);
  });
}

browserTest(
  "the site's font and colours come through, and the owner's rules win",
  async (phone) => {
    const page = await open(
      phone,
      `body { font-family: cursive; color: rgb(1, 2, 3) } a { color: rgb(0, 0, 99) }
    .postbag { --postbag-accent: rgb(99, 0, 0) } .postbag-comment { background: rgb(255, 250, 240) }
    .postbag-text a { text-decoration: none } .postbag-badge { font-size: 20px } .postbag h2 { font-size: 40px }`,
    );
    const style = (selector, property) =>
      page
        .locator(selector)
        .first()
        .evaluate((one, name) => getComputedStyle(one)[name], property);
    const expected = [
      ["textarea", "fontFamily", "cursive"],
      [".postbag-text p", "color", "rgb(1, 2, 3)"],
      [".postbag-text a", "color", "rgb(0, 0, 99)"],
      ["[type=submit]", "color", "rgb(99, 0, 0)"],
      [".postbag-comment", "backgroundColor", "rgb(255, 250, 240)"],
      [".postbag-text a", "textDecorationLine", "none"],
      [".postbag-badge", "fontSize", "20px"],
      ["h2", "fontSize", "40px"],
    ];
    for (const [selector, property, value] of expected)
      expect(await style(selector, property), selector).toBe(value);
  },
);

browserTest("Arabic runs right to left, and the code in it left to right", async (phone) => {
  const comments = [
    entry("code", "جرب هذا:\n\n```\n./build.sh --fast\n```"),
    entry("thanks", "@sam شكرا جزيلا", { parent: "code" }),
  ];
  const page = await open(phone, "", {
    [KITES]: { comments },
    "posts/kites.md": post("طائرات", "lang: ar"),
  });
  const directions = await page
    .locator(".postbag, pre code, #comment-thanks .postbag-text p")
    .evaluateAll((all) => all.map((one) => getComputedStyle(one).direction));
  expect(directions).toEqual(["rtl", "ltr", "rtl"]);
  await inspect(page, "arabic");
});
