import { describe, expect, test } from "vitest";
import { dom } from "../support/dom.js";
import {
  BuiltBlog,
  feed,
  postPage,
  PROSE,
  published,
  themed,
} from "../support/sites/built-blog.js";

const DATED = published("2026-01-31T10:00:00Z");

describe("a post's address", () => {
  const canonical = (href) => `<link href="${href}" rel="canonical">`;
  test.each([
    [
      "its canonical link",
      canonical("https://blog.example/notes/kites"),
      "/notes/kites.html",
      "/notes/kites",
    ],
    ["its feed", "", "https://blog.example/notes/kites", "/notes/kites"],
    [
      "its canonical link, over its feed",
      canonical("kites.html"),
      "/notes/kites",
      "/notes/kites.html",
    ],
    [
      "its file, if the link is to another page",
      canonical("https://far.example/x"),
      "/notes/kites",
      "/notes/kites.html",
    ],
  ])("has the form of %s, and its key stays", async (_, head, inFeed, url) => {
    const blog = new BuiltBlog({
      "/notes/kites.html": postPage("Kites", head),
      "/feed.xml": feed(inFeed),
    });
    expect(await blog.posts()).toMatchObject({ "notes/kites": { url } });
  });
});

describe("a page with headings that link to posts", () => {
  const TEXTS = { kites: PROSE.repeat(5), soup: PROSE.repeat(9), tea: PROSE.repeat(14) };
  const entry = (name, text = TEXTS[name]) =>
    `<h2><a href="${name}.html">${name}</a></h2><time datetime="2026-01-31"></time>${text}`;
  const page = (content) => themed("Sample", `<div class="words">${content}</div>`);
  const posts = Object.fromEntries(
    Object.keys(TEXTS).map((name) => [`/${name}.html`, page(entry(name))]),
  );

  test("is left out if it repeats them whole", async () => {
    const tags = {
      "/tag-food.html": page(entry("soup") + entry("tea")),
      "/tag-sky.html": page(entry("kites")),
    };
    expect(await new BuiltBlog({ ...posts, ...tags }).keys()).toEqual(["kites", "soup", "tea"]);
  });

  test("is a post if it says a little about each", async () => {
    const review = page(entry("soup", PROSE) + entry("tea", PROSE));
    expect(await new BuiltBlog({ ...posts, "/best.html": review }).keys()).toContain("best");
  });
});

test("the comments stand above a footer that is a div, where the text is directly in the body", async () => {
  const blog = new BuiltBlog({
    "/posts/kites.html": `<html><body><h1>Kites</h1>${PROSE.repeat(5)}<div class=footer>Made by hand</div></body></html>`,
  });
  await blog.bake();
  const page = dom(blog.read("out/posts/kites.html"));
  expect(page.querySelector("body > div:has(.postbag) + .footer")).not.toBeNull();
});

test("posts with no feed and no date are found by their type", async () => {
  const typed = (type) => postPage("Sample", `<meta property="og:type" content="${type}">`);
  const blog = new BuiltBlog({
    "/kites/": typed("article"),
    "/soup/": typed("article"),
    "/now/": typed("website"),
  });
  expect(await blog.keys()).toEqual(["kites", "soup"]);
});

test.each([
  ["side by side", "<div>x</div>".repeat(200_000)],
  ["one in another", "<div>x".repeat(200_000)],
])("a post with 200,000 elements %s is baked", async (_, text) => {
  expect(await new BuiltBlog({ "/blog/kites/": postPage("Kites", DATED, text) }).keys()).toEqual([
    "blog/kites",
  ]);
});
