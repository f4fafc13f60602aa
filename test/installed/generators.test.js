import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { documented } from "./support/docs.js";
import { dom, texts } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

const TITLE = `Kites & "string" <3`;
const front = (more = "") =>
  `---\ntitle: ${JSON.stringify(TITLE)}\ndate: 2026-01-31\ntags: [one, two]\n${more}\n---\nA sample.\n`;
const document = (body) =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"></head><body>${body}</body></html>`;
const RECENT = '<nav data-postbag-recent data-tag="two"></nav>';

const SITES = {
  Hugo: ({ use, count }) => ({
    pages: { "content/posts/kites/index": "/posts/kites/", "content/posts/shut": "/posts/shut/" },
    files: {
      "hugo.toml":
        'baseURL = "https://blog.example/"\ndisableKinds = ["taxonomy", "term", "section"]\n[minify]\nminifyOutput = true\n',
      "content/posts/kites/index.md": front(),
      "content/posts/shut.md": front("commentsClosed: true"),
      "layouts/_default/single.html": document(use),
      "layouts/index.html": document(`{{ range .Site.RegularPages }}${count}{{ end }}${RECENT}`),
    },
  }),
  Jekyll: ({ use, count }) => ({
    pages: { "_posts/2026-01-31-kites": "/kites/", "_posts/2026-01-31-shut": "/shut/" },
    files: {
      "_config.yml": "permalink: /:title/\ntimezone: UTC\nfuture: true\n",
      "_posts/2026-01-31-kites.md": front("layout: post"),
      "_posts/2026-01-31-shut.md": front("layout: post\ncommentsClosed: true"),
      "_layouts/post.html": document(use),
      "index.html": `---\n---\n${document(`{% for post in site.posts %}${count}{% endfor %}${RECENT}`)}`,
    },
  }),
  Astro: ({ use, count }) => ({
    pages: { "src/posts/kites": "/kites/", "src/posts/shut": "/shut/" },
    packages: ["astro@5"],
    files: {
      "package.json": { name: "sample-site", type: "module" },
      "src/posts/kites.md": front(),
      "src/posts/shut.md": front("commentsClosed: true"),
      "src/content.config.js": `import { defineCollection } from "astro:content";
        import { glob } from "astro/loaders";
        export const collections = { posts: defineCollection({ loader: glob({ pattern: "*.md", base: "src/posts" }) }) };`,
      "src/pages/[id].astro": `---
import { getCollection } from "astro:content";
import Postbag from "../components/Postbag.astro";
export const getStaticPaths = async () => (await getCollection("posts")).map((post) => ({ params: { id: post.id }, props: { post } }));
const { post } = Astro.props;
---
${document(use)}`,
      "src/pages/index.astro": `---
import { getCollection } from "astro:content";
const posts = await getCollection("posts");
---
${document(`{posts.map((post) => ${count})}${RECENT}`)}`,
    },
  }),
  "Hand-written HTML": ({ use, count }) => {
    const post = (more) =>
      `<title>Kites &amp; "string" &lt;3</title>${use.replace("<div", `<div data-tags=two ${more}`)}`;
    return {
      pages: { "posts/kites": "/posts/kites.html", "posts/shut": "/posts/shut.html" },
      files: {
        "posts/kites.html": post(""),
        "posts/shut.html": post("data-closed=true"),
        "index.html": document(count + RECENT),
      },
    };
  },
};

test.each(Object.keys(SITES))(
  "%s: the documented lines are what init writes, and they publish a comment",
  { timeout: 900_000 },
  async (name) => {
    const docs = documented(name);
    const { files, pages, packages } = SITES[name](docs);
    const site = new Folder(files);
    if (packages) await site.must("npm", ["install", ...packages]);
    await site.linkPostbag().postbag(["init", "--yes"]);
    expect(parse(site.read("netlify.toml")).build.command).toBe(docs.build);
    for (const [file, text] of Object.entries({
      ...documented("Every generator").files,
      ...docs.files,
    })) {
      expect(site.read(file)).toBe(text);
    }

    const env = { XDG_STATE_HOME: new Folder().path, ASTRO_TELEMETRY_DISABLED: "1" };
    const host = await startLocal(["dev"], { cwd: site.path, env });
    const [[open, url], [shut]] = Object.entries(pages);
    expect(JSON.parse(await host.text("/postbag/posts.json")).posts).toMatchObject({
      [open]: { url, title: TITLE, date: "2026-01-31T00:00:00.000Z" },
      [shut]: { closed: true },
    });
    await host.publish(url);
    const index = texts(dom(await host.text("/")), "span, nav a");
    expect(index).toEqual(expect.arrayContaining(["1 comment", `Anonymous on ${TITLE}`]));
  },
);
