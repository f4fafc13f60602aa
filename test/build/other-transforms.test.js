import { createRequire } from "node:module";
import { parse, serialize } from "parse5";
import { expect, test } from "vitest";
import { KITES } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";
import { ROOT } from "../support/folders.js";
import { BUNDLE_NAME, markedThread } from "../support/markers.js";
import { entry } from "../support/sample-thread.js";

/* What reads a page while the site is built, after Postbag has written its part. */

const STARTER = `
  config.addBundle("css", { bundleHtmlContentFromSelector: "style" });
  config.addBundle("js");
  config.addPlugin(HtmlBasePlugin);
  config.addPlugin(InputPathToUrlTransformPlugin);`;

const transform = (body) => `config.addTransform("sample", async (page) => ${body});`;
/** The template engines are Eleventy's own. */
const { resolve } = createRequire(`${ROOT}node_modules/@11ty/eleventy/`);
const library = (name) => `(await import(${JSON.stringify(resolve(name))}))`;

/** With no colouring, the section is made once, and so goes through every transform. */
function siteWith(comments, setUp, files) {
  return new EleventySite({
    [KITES]: { comments },
    "recent.njk": "{% recentComments 500 %}",
    "eleventy.config.js": `import postbag from "postbag/eleventy";
      import { HtmlBasePlugin, InputPathToUrlTransformPlugin } from "${ROOT}node_modules/@11ty/eleventy/src/Eleventy.js";
      export default (config) => {
        config.addPlugin(postbag, { highlight: false, url: "https://blog.example" });
        ${setUp}
      };`,
    ...files,
  });
}

function find(node, id) {
  if (node.attrs?.some(({ name, value }) => name === "id" && value === id)) return node;
  return (node.childNodes ?? []).map((child) => find(child, id)).find(Boolean);
}

/** The section as a browser's parser has it, in one spelling, and cut at each tag. */
async function sectionBuiltWith(comments, setUp, files) {
  const site = await siteWith(comments, setUp, files).build();
  return serialize(find(parse(site.page()), "comments")).split(/(?=<)/);
}

test.each([
  ["its bundle, HTML base and input path plugins", STARTER],
  [
    "those, after a transform that parses the page and writes it again",
    transform(`${library("parse5")}.serialize(${library("parse5")}.parse(page))`) + STARTER,
  ],
  ["a second pass of Nunjucks", transform(`${library("nunjucks")}.default.renderString(page, {})`)],
  [
    "a second pass of Liquid",
    transform(`new ${library("liquidjs")}.Liquid().parseAndRender(page)`),
  ],
])(
  "whatever the comments, Eleventy with %s builds the section that Postbag made",
  async (_, setUp) => {
    const comments = markedThread(400, 1);
    expect(await sectionBuiltWith(comments, setUp)).toEqual(await sectionBuiltWith(comments, ""));
  },
);

test("so it does from a Markdown page, whose HTML is read again", async () => {
  const comments = markedThread(400, 2);
  const inMarkdown = {
    "_includes/post.njk": LAYOUT.replace("{% comments %}", "{{ content | safe }}"),
    "posts/kites.md": `${post("Kites")}\n{% comments %}\n`,
  };
  const [built, made] = [
    await sectionBuiltWith(comments, STARTER, inMarkdown),
    await sectionBuiltWith(comments, ""),
  ];
  expect(built).toEqual(made);
});

test("a minifier that decodes references brings back no marker for the bundle plugin", async () => {
  const comments = markedThread(400, 3);
  const options = "{ decodeEntities: true, collapseWhitespace: true, removeAttributeQuotes: true }";
  const minify = transform(`${library("html-minifier-terser")}.minify(page, ${options})`);
  expect(await sectionBuiltWith(comments, minify + STARTER)).toEqual(
    await sectionBuiltWith(comments, minify),
  );
});

test("no link stops a build whose HTML base is a whole address", async () => {
  const setUp = 'config.addPlugin(HtmlBasePlugin, { baseHref: "https://blog.example/" });';
  const site = await siteWith(markedThread(400, 4), setUp).build();
  expect(dom(site.page()).querySelectorAll("article")).toHaveLength(400);
});

test("a name that is a marker stops no build, and reads as typed", async () => {
  const site = await siteWith([entry("a", "A sample", { name: BUNDLE_NAME })], STARTER).build();
  expect(dom(site.page()).querySelector("article b").textContent).toBe(BUNDLE_NAME);
});

test.each(["kites/index.html", "recent/index.html", "postbag/feed.xml"])(
  "%s has no marker for a program that reads the built site",
  async (file) => {
    const site = await siteWith(markedThread(400, 5), "").build();
    expect(site.read(`_site/${file}`)).not.toMatch(/\{[{%#]|[$#]\{|\[\[|\/\*|__|@@|%VITE|<%|<!--/);
  },
);
