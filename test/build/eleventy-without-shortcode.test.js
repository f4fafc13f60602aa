import { expect, test } from "vitest";
import { dom } from "../support/dom.js";
import { PROSE } from "../support/sites/built-blog.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";

const THREAD = {
  comments: [{ id: "a", date: "2026-02-01T10:00:00.000Z", name: "Sample", comment: "<p>Hi</p>" }],
};
const layout = (more = "") =>
  LAYOUT.replace(
    "{% comments %}",
    `<time datetime="2026-01-01"></time><article>${PROSE.repeat(3)}</article>${more}`,
  );
const siteWith = (files, options = { posts: "auto" }) =>
  new EleventySite(
    {
      "_includes/post.njk": layout(),
      "posts/kites.11tydata.json": THREAD,
      "posts/soup.md": post("Soup"),
      "index.njk": "<h1>Home</h1>{% recentComments %}",
      ...files,
    },
    options,
  );
const postsOf = (site) => site.json("_site/postbag/posts.json").posts;
const sections = (site, slug) => dom(site.page(slug)).querySelectorAll("section.postbag");

test("the plugin finds the posts, and shows each thread under the text and in recent lists", async () => {
  const site = await siteWith().build();
  expect(dom(site.page()).querySelector("article .postbag-comment").textContent).toContain("Hi");
  expect(site.read("_site/index.html")).toMatch(/href="\/kites\/#/);
  expect(sections(site, ".")).toHaveLength(0);
});

test("adding the shortcode later keeps every key and comment", async () => {
  const site = await siteWith().build();
  expect(Object.keys(postsOf(site))).toEqual(["posts/kites", "posts/soup"]);
  await site.write({ "_includes/post.njk": layout("{% comments %}") }).build();
  expect(Object.keys(postsOf(site))).toEqual(["posts/kites", "posts/soup"]);
  expect(sections(site)).toHaveLength(1);
  expect(dom(site.page()).querySelector("main > .postbag").textContent).toContain("Hi");
});

test("other pages with the shortcode come on top of the posts", async () => {
  const pages = ["a", "b", "c", "d"];
  const site = await siteWith(
    Object.fromEntries(pages.map((name) => [`${name}.njk`, "{% comments %}"])),
  ).build();
  expect(Object.keys(postsOf(site))).toEqual([...pages, "posts/kites", "posts/soup"]);
});

test("a post's data can close it", async () => {
  const site = await siteWith({ "posts/soup.md": post("Soup", "commentsClosed: true") }).build();
  expect(postsOf(site)["posts/soup"].closed).toBe(true);
});

test("posts that one template makes have a thread each", async () => {
  const pagination =
    "pagination: { data: books, size: 1, alias: book }\nbooks: [one, two]\npermalink: /books/{{ book }}/";
  const files = { "books.njk": `---\n${pagination}\n---\n${layout()}` };
  const site = await siteWith(files, { posts: ["/books/*"] }).build();
  expect(Object.keys(postsOf(site))).toEqual(["books/one", "books/two", "posts/kites"]);
});

test("without the option, no page is changed", async () => {
  expect(sections(await siteWith({}, {}).build())).toHaveLength(0);
});
