import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { DRAWING_COMMANDS } from "../../src/render/tex-commands.ts";
import { browserTest, screenshot } from "../support/browser/pages.js";
import { LAYOUT } from "../support/sites/eleventy-site.js";
import { ROOT } from "../support/folders.js";
import { BUNDLE_LINKS, VUE_CODE } from "../support/markers.js";
import { liveSite, visitor } from "../support/browser/live-site.js";
import { entry } from "../support/sample-thread.js";

/* The scripts of a site's own, which read the page in the reader's browser. */

const raw = String.raw;

/** A site whose pages end with this HTML. It serves npm's packages under /npm/. */
async function siteWith(ending, comments, files) {
  const withEnding = (layout) => layout.replace("</body>", () => `{% raw %}${ending}{% endraw %}`);
  const app = await liveSite({
    comments,
    files: {
      "_includes/post.njk": withEnding(LAYOUT),
      "recent.njk": withEnding(LAYOUT.replace("{% comments %}", "{% recentComments %}")),
      ...files,
    },
  });
  app.site.intercept = (request, proceed) => {
    const [, file] = new URL(request.url).pathname.split("/npm/");
    if (!file) return proceed();
    const headers = { "content-type": file.endsWith(".css") ? "text/css" : "text/javascript" };
    return new Response(readFileSync(join(ROOT, "node_modules", file)), { headers });
  };
  return app;
}

const selectedText = (locator) =>
  locator.evaluate((element) => {
    getSelection().selectAllChildren(element);
    return getSelection().toString().trim();
  });

browserTest(
  "with Eleventy's CSS bundle, two crafted links stay text and two links",
  async (phone) => {
    const app = await siteWith("", [entry("a", BUNDLE_LINKS)], {
      "eleventy.config.js": `import postbag from "postbag/eleventy";
      export default (config) => { config.addPlugin(postbag); config.addBundle("css"); };`,
    });
    const { page } = await visitor(phone, app);
    const text = page.locator("#comment-a .postbag-text");
    expect(await page.title()).toBe("Kites");
    expect(await selectedText(text)).toBe("See this:EleventyBundle__*/ and that");
    expect(await text.getByRole("link").allTextContents()).toEqual(["this", "that"]);
  },
);

describe.each([
  ["its own delimiters", VUE_CODE, "{}"],
  ["the site's delimiters", VUE_CODE.replace("{{", "((").replace("}}", "))"), '["((", "))"]'],
])("Vue, mounted around the section with %s,", (_, code, delimiters) => {
  const options = delimiters === "{}" ? "" : `compilerOptions: { delimiters: ${delimiters} }`;
  const mount = `<script src="/npm/vue/dist/vue.global.prod.js"></script>
    <script>Vue.createApp({ ${options} }).mount("main")</script>`;

  browserTest(
    "shows a text and a name as typed, in the thread and the recent list",
    async (phone) => {
      const app = await siteWith(mount, [entry("a", code, { name: code })]);
      const { page, open } = await visitor(phone, app);
      for (const path of ["/kites/", "/recent/"]) {
        await open(path);
        const comment = await selectedText(page.locator("[data-v-app] .postbag-comment"));
        expect(await page.title()).not.toBe("1234");
        expect(comment.split(code)).toHaveLength(3);
      }
    },
  );

  browserTest("leaves the form working", async (phone) => {
    const reader = await visitor(phone, await siteWith(mount));
    await reader.send(code);
    expect(await selectedText(reader.page.locator(".postbag-own .postbag-text"))).toBe(code);
  });
});

const TWO_DOLLARS = '{ left: "$$", right: "$$", display: true }';
const RENDERERS = {
  MathJax: {
    formula: "mjx-container",
    error: "mjx-merror, [style*='color: red']",
    script: raw`<script>
      MathJax = {
        loader: { paths: { fonts: "/npm/@mathjax" } },
        tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]], macros: { own: "y" } },
        options: { menuOptions: { settings: { enrich: false } } },
      };
      const draw = (target) => MathJax.startup.promise.then(() => MathJax.typesetPromise([target]));
    </script><script src="/npm/mathjax/tex-chtml.js"></script>`,
  },
  KaTeX: {
    formula: ".katex",
    error: ".katex-error",
    script: raw`<link rel="stylesheet" href="/npm/katex/dist/katex.min.css">
      <script src="/npm/katex/dist/katex.min.js"></script>
      <script src="/npm/katex/dist/contrib/auto-render.min.js"></script>
      <script>
        const delimiters = [${TWO_DOLLARS}, { left: "$", right: "$" }, { left: "\\(", right: "\\)" }];
        const options = { delimiters, trust: true, macros: { "\\own": "y" } };
        const draw = async (target) => renderMathInElement(target, options);
        draw(document.body);
      </script>`,
  },
};

const IN_THE_POST = raw`$\sqrt{\frac{\bar{x}_1}{2}}$`;
const UNKNOWN_MATHS = [
  raw`$$\href{javascript:void(0)}{x_1}$$`,
  raw`$\style{position:fixed}{x}\class{a}{x}\cssId{b}{x}$`,
  raw`$\htmlStyle{position:fixed}{x}\htmlClass{a}{x}\htmlId{b}{x}$`,
  raw`$\gdef\own{z}$ or $\def\own{z}$ or \(\renewcommand{\own}{z}\)`,
  "Two prices, $5 or $6",
];

describe.each(Object.entries(RENDERERS))("%s", (name, { formula, error, script }) => {
  const ending = raw`<p id="sample">${IN_THE_POST}</p><p id="own">$\own$</p>${script}<script>
    let drawn = Promise.resolve();
    addEventListener("postbag:update", ({ target }) => (drawn = drawn.then(() => draw(target))));
  </script>`;
  const ordinary = raw`So $\bar{x}_{i}$ and \(a < b\): $$\sum_{i=1}^{n} \frac{{x_i}^{2}}{n}$$`;

  async function open(phone, comments, path) {
    const app = await siteWith(ending, comments);
    const reader = await visitor(phone, app);
    if (path) await reader.open(path);
    await reader.page.locator(`#own ${formula}`).waitFor();
    return { ...reader, app };
  }

  browserTest("draws ordinary maths, and leaves all other as typed", async (phone) => {
    const unknown = UNKNOWN_MATHS.map((text, index) => entry(`${index}`, text, { name: text }));
    const { page } = await open(phone, [entry("a", ordinary), ...unknown]);
    await screenshot(page, `maths-${name}`);
    expect(await page.locator(`#comment-a ${formula}`).count()).toBe(3);
    expect(await page.locator(`#comments ${formula}`).count()).toBe(3);
    for (const [index, text] of UNKNOWN_MATHS.entries())
      expect(await selectedText(page.locator(`#comment-${index} .postbag-text`))).toBe(text);
    expect(await page.locator(`#own ${formula}`).textContent()).toMatch(/^(y|𝑦)/u);
  });

  browserTest("lays a formula out in a comment as in the post", async (phone) => {
    const { page } = await open(phone, [entry("a", IN_THE_POST)]);
    const boxesIn = (selector) =>
      page
        .locator(`${selector} ${formula} *`)
        .evaluateAll((parts) =>
          parts
            .map((part) => part.getBoundingClientRect())
            .map(({ width, height }) => [width, height].map(Math.round)),
        );
    await page.evaluate("document.fonts.ready");
    expect(await boxesIn("#comment-a")).toEqual(await boxesIn("#sample"));
  });

  browserTest("draws none of the other in a recent list", async (phone) => {
    const comments = UNKNOWN_MATHS.map((text, index) => entry(`${index}`, text, { name: text }));
    const { page } = await open(phone, comments, "/recent/");
    expect(await page.locator(".postbag-comment").count()).toBe(UNKNOWN_MATHS.length);
    expect(await page.locator(`.postbag ${formula}`).count()).toBe(0);
  });

  browserTest("does the same in the preview, a waiting comment and a fresh one", async (phone) => {
    const { page, app, box, button, send, open: reload } = await open(phone);
    const [name, text] = [UNKNOWN_MATHS[0], `${UNKNOWN_MATHS[0]} and $x^2$`];
    async function expectOneFormulaIn(selector) {
      await page.locator(`${selector} ${formula}`).first().waitFor();
      await page.evaluate("drawn");
      expect(await page.locator(`${selector} ${formula}`).count()).toBe(1);
    }
    await page.getByLabel("Name").fill(name);
    await box.fill(text);
    await button("Preview").tap();
    await expectOneFormulaIn(".postbag-preview");
    await send(text);
    await expectOneFormulaIn(".postbag-own");
    await app.approve(app.waiting()[0]);
    await reload();
    await expectOneFormulaIn(".postbag-comment");
  });

  browserTest("makes no link, id or error of its own code of any known command", async (phone) => {
    const uses = [...DRAWING_COMMANDS].map(
      (command) => `$a\\${command}{javascript:a}{color:red}{b}$ $a\\${command}[9em]{b}$`,
    );
    const { page, errors } = await open(phone, [entry("a", uses.join("\n"))]);
    const text = page.locator("#comment-a .postbag-text");
    expect(await text.locator(`${formula}:not(:has(${error}))`).count()).toBeGreaterThan(600);
    expect(await text.locator("a, [href], [id], [style*='9em;'][style*=position]").count()).toBe(0);
    expect(errors).toEqual([]);
  });
});

describe("htmx, which swaps in whatever a link of the site leads to,", () => {
  const name = '<img src=x onerror="document.title=1234">';
  const ending = `<a id="data" href="/postbag/api/comments?path=posts/kites">Data</a>
    <script>document.body.setAttribute("hx-boost", "true")</script>
    <script src="/npm/htmx.org/dist/htmx.min.js"></script>`;

  browserTest("finds no markup in the API's answer", async (phone) => {
    const { page } = await visitor(phone, await siteWith(ending, [entry("a", "Text", { name })]));
    await page.locator("#data").tap();
    await page.getByText('"total"').waitFor();
    expect(await page.locator("img").count()).toBe(0);
  });

  browserTest("nor in the built site's data", async () => {
    const { site } = await siteWith("", [entry("a", "Text", { name })]);
    const data = [...site.files].filter(([path]) => path.startsWith("/postbag/threads/"));
    expect(data.join()).toContain("onerror");
    expect(data.join()).not.toContain("<");
  });

  browserTest("leaves the form to Postbag's script", async (phone) => {
    const app = await siteWith(ending);
    await (await visitor(phone, app)).send("A sample");
    expect(app.api.submissions).toHaveLength(1);
  });
});
