import { expect, test } from "vitest";
import { deploy } from "../support/deployment.js";
import { dom, texts } from "../support/dom.js";
import { Folder } from "../support/folders.js";

const THREAD = {
  comments: [
    {
      id: "a",
      date: "2026-02-01T10:00:00.000Z",
      name: "Zoë 🦊",
      comment: "<p>$& &lt;/div&gt;</p>",
    },
  ],
};
const site = (files) => new Folder({ "posts/kites.11tydata.json": THREAD, ...files });
const bake = (folder) => folder.postbag(["bake", "out"]);

test("threads, counts and recent lists are filled, and the functions can use what is written", async () => {
  const folder = site({
    "out/my kites/index.html": `<html lang=de><div data-postbag="posts/kites.md" data-title="A &amp; <b>" data-date="2026-01-01T01:00:00&#43;01:00" data-tags="one, two"></div>`,
    "out/shut.html": `<title>Shut</title><div data-postbag="posts/release-2.5" data-closed=true></div>`,
    "out/index.html": `<span data-postbag-count="posts/kites">?</span><nav data-postbag-recent data-tag=two></nav><aside data-postbag-recent=1 data-tag=none></aside>`,
  });
  expect((await bake(folder)).stdout).toContain("Baked 1 comment into 2 posts");
  expect(folder.json("out/postbag/posts.json").posts).toEqual({
    "posts/kites": {
      title: "A & <b>",
      url: "/my%20kites/",
      date: "2026-01-01T00:00:00.000Z",
      locale: "de",
    },
    "posts/release-2.5": { title: "Shut", url: "/shut.html", closed: true },
  });
  expect(texts(dom(folder.read("out/my kites/index.html")), "time, .postbag-text")).toEqual([
    "1. Februar 2026",
    "$& </div>",
  ]);
  expect(texts(dom(folder.read("out/index.html")), "span, nav a, aside")).toEqual([
    "1 comment",
    "Zoë 🦊 on A & <b>",
    "No comments yet",
  ]);

  const app = await deploy();
  app.site.files = folder.files("out");
  await app.publish();
  expect((await app.read()).total).toBe(2);
});

const BEFORE = `<!-- <div data-postbag=no></div> --><script>"<div data-postbag=no>"</script>\r\n<p title='a>b' class=it's>é &lt;div data-postbag&gt;<DIV class=x DATA-TITLE='"K" >' data-postbag=posts/kites>`;
const AFTER = "</DIV><textarea><div data-postbag=no></div></textarea>\r\né";

test.each([
  ["minified UTF-8", "utf8", ""],
  ["UTF-8 with a BOM", "utf8", "\ufeff"],
  ["Latin-1", "latin1", "<meta charset=iso-8859-1>"],
  ["UTF-16", "utf16le", "\ufeff"],
])(
  "a page in %s keeps every other byte, and a second bake changes nothing",
  async (_name, encoding, start) => {
    const folder = site({
      "out/index.html": Buffer.from(`${start}${BEFORE}<div>old</div>${AFTER}`, encoding),
    });
    await bake(folder);
    const page = folder.read("out/index.html", encoding);
    expect(page.startsWith(`${start}${BEFORE}<section`)).toBe(true);
    expect(page.endsWith(`</section>${AFTER}`)).toBe(true);
    expect(texts(dom(page), "article b")).toEqual(["Zoë 🦊"]);
    expect(folder.json("out/postbag/posts.json").posts).toEqual({
      "posts/kites": { title: '"K" >', url: "/" },
    });

    await folder.commit();
    await bake(folder);
    const once = folder.files("out");
    await bake(folder);
    expect(folder.files("out")).toEqual(once);
    expect(folder.read("out/index.html", encoding)).toBe(page);
  },
);

test.each([
  ["Latin-1", "latin1"],
  ["UTF-8 with a stray byte", "utf8"],
])("accents in the title and path of a page in %s are read", async (_name, encoding) => {
  const page = '<title>Café</title><div data-postbag="posts/café"></div>';
  const folder = site({
    "out/index.html": Buffer.concat([Buffer.from(page, encoding), Buffer.from([0xe9])]),
  });
  await bake(folder);
  expect(folder.json("out/postbag/posts.json").posts).toEqual({
    "posts/café": { title: "Café", url: "/" },
  });
});

test.each([
  ["no end tag", { "out/z.html": "<p data-postbag=posts/z>" }, "z.html: the <p>"],
  ["two threads", { "out/z.html": "<p data-postbag></p><p data-postbag></p>" }, "z.html has two"],
  [
    "a bad date",
    { "out/z.html": "<p data-postbag data-date=soon></p>" },
    "z.html: data-date “soon”",
  ],
  ["a path outside", { "out/z.html": "<p data-postbag=../z></p>" }, "not inside the repository"],
  [
    "a broken thread",
    { "out/z.html": "<p data-postbag=z></p>", "z.11tydata.json": "{" },
    "z.11tydata.json",
  ],
  ["a mistyped option", { "postbag.config.json": { lables: {} } }, "no option “lables”"],
])("%s is named, and no page is changed", async (_name, files, message) => {
  const folder = site({ "out/a.html": "<div data-postbag=posts/kites></div>", ...files });
  const before = folder.files();
  expect(await bake(folder)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect(folder.files()).toEqual(before);
});

test("--from leaves the pages as they are, and forgets one that was renamed", async () => {
  const folder = new Folder({ "old.html": "<div data-postbag></div>" });
  await folder.postbag(["bake", "out", "--from", "."]);
  await folder.must("mv", ["old.html", "new.html"]);
  await folder.postbag(["bake", "out", "--from", "."]);
  expect(Object.keys(folder.json("out/postbag/posts.json").posts)).toEqual(["new"]);
  expect(folder.read("new.html")).toBe("<div data-postbag></div>");
});
