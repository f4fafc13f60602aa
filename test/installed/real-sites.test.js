import { expect } from "vitest";
import { browserTest, screenshot } from "../support/browser/pages.js";
import { documented } from "./support/docs.js";
import { approve, open, setUp, SLOW } from "./support/real-site.js";
import { dom, texts } from "../support/dom.js";
import { expectLooksRight } from "../support/browser/looks.js";
import { expectEnhancedThroughNavigation } from "../support/browser/navigation.js";
import { RICH_THREAD } from "../support/sample-thread.js";

const post = (title, more = "date: 2026-01-31") =>
  `---\ntitle: ${title}\n${more}\n---\nA sample post.\n`;
const head = (more) =>
  `<head><meta charset="utf-8"><meta name="viewport" content="width=device-width">${more}</head>`;

async function send(page) {
  await page.locator("[name=comment]").fill("A *published* sample");
  await page.locator(".postbag [type=submit]").tap();
  await page.locator(".postbag-awaiting").waitFor();
}

browserTest(
  "Eleventy under /blog/, with a Prism theme",
  async (phone) => {
    const host = await setUp(
      {
        "eleventy.config.js": `import { HtmlBasePlugin } from "@11ty/eleventy";
export default function (config) {
  config.addPlugin(HtmlBasePlugin);
  config.addPassthroughCopy({ "node_modules/prismjs/themes/prism-okaidia.css": "prism.css" });
  return { pathPrefix: "/blog/" };
}`,
        "_includes/post.njk": `<!doctype html><html lang="en">${head('<link rel="stylesheet" href="/prism.css">')}<body style="font-family: sans-serif"><h1>{{ title }}</h1>{{ content | safe }}{% comments %}`,
        "kites.md": post("Kites", "layout: post.njk"),
        "kites.11tydata.json": RICH_THREAD,
      },
      ["@11ty/eleventy@3", "prismjs"],
    );
    expect(host.url).toMatch(/\/blog$/);
    const page = await open(phone, host, "/kites/");
    await send(page);
    await approve(page, host, "/kites/");
    await expectLooksRight(page, "site-eleventy");
  },
  SLOW,
);

browserTest(
  "Hugo in two languages, with a theme that knows nothing of comments",
  async (phone) => {
    const host = await setUp({
      "hugo.toml": `baseURL = "https://blog.example/"\ntheme = "sample"\ndisableKinds = ["taxonomy", "term", "section", "home"]
[languages.en]\ncontentDir = "content/en"\nweight = 1\n[languages.de]\ncontentDir = "content/de"\nweight = 2\n`,
      "themes/sample/static/theme.css":
        "* { margin: 0; padding: 0 } body { padding: 1em; font-family: sans-serif; background: #1d1e20; color: #dadadb } a { color: inherit; text-decoration: none }",
      "themes/sample/layouts/_default/single.html": `<!doctype html><html lang="{{ site.Language }}">${head('<link rel="stylesheet" href="{{ "theme.css" | absURL }}">')}<body><h1>{{ .Title }}</h1><div class="text">{{ .Content }}</div>`,
      "postbag.config.json": { closed: ["/posts/*"], file: "_comments/{path}.json" },
      "content/en/posts/tea.md": post("Tea"),
      "content/de/posts/tea.md": post("Tee"),
      "_comments/de/posts/tea.json": RICH_THREAD,
    });
    const page = await open(phone, host, "/de/posts/tea/");
    await send(page);
    await approve(page, host, "/de/posts/tea/");
    expect(await page.locator(".postbag h2").innerText()).toBe("4 Kommentare");
    await expectLooksRight(page, "site-hugo");
    expect(texts(dom(await host.text("/posts/tea/")), ".postbag h2, .postbag p")).toEqual([
      "No comments yet",
      "Comments are closed.",
    ]);
  },
  SLOW,
);

browserTest(
  "Jekyll with minima and a baseurl",
  async (phone) => {
    const host = await setUp({
      "_config.yml":
        "title: Sample\ntheme: minima\nbaseurl: /blog\npermalink: /:title/\nplugins: [jekyll-feed]\n",
      "_posts/2026-01-31-kites.md": post("Kites", "layout: post"),
      "_comments/kites.json": RICH_THREAD,
    });
    const page = await open(phone, host, "/kites/");
    await send(page);
    await approve(page, host, "/kites/");
    await expectLooksRight(page, "site-jekyll");
    for (const file of ["postbag-0.1.0.tgz", "package.json", "netlify/functions/comment-api.mts"]) {
      expect((await fetch(`${host.url}/${file}`)).status).toBe(404);
    }
  },
  SLOW,
);

browserTest(
  "Astro with Tailwind and ClientRouter",
  async (phone) => {
    const host = await setUp(
      {
        "astro.config.mjs":
          'import tailwind from "@tailwindcss/vite";\nexport default { vite: { plugins: [tailwind()] } };',
        "src/site.css": '@import "tailwindcss";',
        "src/posts/kites.md": post("Kites", "pubDatetime: 2026-01-31T00:00:00Z"),
        "src/posts/soup.md": post("Soup"),
        "_comments/src/posts/kites.json": RICH_THREAD,
        "src/content.config.js": `import { defineCollection } from "astro:content";
import { glob } from "astro/loaders";
export const collections = { posts: defineCollection({ loader: glob({ pattern: "*.md", base: "src/posts" }) }) };`,
        "src/pages/[id].astro": `---
import { getCollection } from "astro:content";
import { ClientRouter } from "astro:transitions";
import Postbag from "../components/Postbag.astro";
import "../site.css";
export const getStaticPaths = async () => (await getCollection("posts")).map((post) => ({ params: { id: post.id }, props: { post } }));
const { post } = Astro.props;
---
<html lang="en">${head("<ClientRouter />")}<body class="p-4"><a href="/soup/">Soup</a><h1 class="text-3xl">{post.data.title}</h1>${documented("Astro").use}</body></html>`,
      },
      ["astro@5", "tailwindcss@4", "@tailwindcss/vite@4.1"],
    );
    expect(JSON.parse(await host.text("/postbag/posts.json")).posts["src/posts/kites"].date).toBe(
      "2026-01-31T00:00:00.000Z",
    );
    const page = await open(phone, host, "/kites/");
    await expectEnhancedThroughNavigation(page, "Soup");
    await approve(page, host, "/kites/");
    await expectLooksRight(page, "site-astro");
  },
  SLOW,
);

browserTest(
  "Hexo with NexT, where pjax brings in the post",
  async (phone) => {
    const host = await setUp(
      {
        "package.json": { name: "sample-site", hexo: { version: "7" } },
        "_config.yml": "title: Sample\ntheme: next\npermalink: :title/\n",
        "_config.next.yml": "pjax: true\nmotion:\n  enable: false\nvendors:\n  plugins: local\n",
        "source/_posts/kites.md": post("Kites"),
        "source/_posts/soup.md": post("Soup"),
      },
      [
        "hexo@7",
        "hexo-theme-next@8",
        "@next-theme/plugins@8",
        "hexo-generator-index",
        "hexo-renderer-marked",
        "hexo-renderer-stylus",
      ],
    );
    const page = await phone();
    await page.goto(`${host.url}/`);
    await page.evaluate(() => (window.isSameLoad = true));
    await page.getByRole("link", { name: "Kites" }).first().tap();
    await page.getByRole("button", { name: "Preview" }).waitFor();
    await send(page);
    expect(await page.evaluate(() => window.isSameLoad)).toBe(true);
    await approve(page, host, "/kites/");
    await screenshot(page, "site-hexo");
  },
  SLOW,
);

browserTest(
  "Docusaurus under /site/, with the component that init writes",
  async (phone) => {
    const host = await setUp(
      {
        "package.json": { name: "sample-site" },
        "docusaurus.config.js": `module.exports = { title: "Sample", url: "https://blog.example", baseUrl: "/site/",
          presets: [["classic", { docs: false, blog: { routeBasePath: "/" } }]] };`,
        "blog/kites.md": post("Kites"),
        "blog/soup.md": post("Soup", "date: 2026-01-30"),
        "_comments/blog/kites.json": RICH_THREAD,
      },
      ["@docusaurus/core@3", "@docusaurus/preset-classic@3", "react@19", "react-dom@19"],
    );
    const page = await phone();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "console",
      (line) => /Docusaurus React Root/.test(line.text()) && errors.push(line.text()),
    );
    await page.goto(`${host.url}/`, { waitUntil: "networkidle" });
    await page.getByRole("link", { name: "Kites" }).last().tap();
    await expectEnhancedThroughNavigation(page, /Older post/i);
    await approve(page, host, "/kites/");
    await expectLooksRight(page, "site-docusaurus");
    expect(errors).toEqual([]);
  },
  SLOW,
);

browserTest(
  "VitePress, where a post that is reached by a link arrives empty",
  async (phone) => {
    const { files, use } = documented("VitePress");
    const flags = /--build "(.*)" --output (.*)/.exec(use);
    const host = await setUp(
      {
        ...files,
        "kites.md": "# Kites\n\n[Soup](./soup)",
        "soup.md": "# Soup",
        "_comments/kites.json": RICH_THREAD,
      },
      ["vitepress@1"],
      ["--build", flags[1], "--output", flags[2]],
    );
    const page = await open(phone, host, "/kites.html");
    await expectEnhancedThroughNavigation(page, "Soup");
    await approve(page, host, "/kites.html");
    await expectLooksRight(page, "site-vitepress");
  },
  SLOW,
);
