import { expect, test } from "vitest";
import { entry } from "../support/sample-thread.js";
import { BuiltBlog, postPage, themed } from "../support/sites/built-blog.js";
import { EleventySite } from "../support/sites/eleventy-site.js";

/* No change to a site takes comments off its pages in silence. */

const THREAD = { comments: [entry("a", "A sample comment")] };
const PLACEHOLDER = "<div data-postbag></div>";
const POSTS = {
  "/blog/kites/": postPage("Kites"),
  "/blog/soup/": postPage("Soup"),
  "/blog/rain/": postPage("Rain"),
};

test.each([
  ["is plainly no post", { "/guestbook/": themed("Guestbook", PLACEHOLDER) }],
  ["looks like a post", { "/blog/guestbook/": postPage("Guestbook", "", PLACEHOLDER) }],
])(
  "a placeholder on a guestbook that %s leaves the found posts their comments",
  async (_kind, guestbook) => {
    const site = new BuiltBlog(
      { ...POSTS, ...guestbook },
      {},
      { "_comments/blog/kites.json": THREAD },
    );
    expect((await site.bake()).stdout).toContain("Baked 1 comment into 4 posts");
    expect(site.read("out/blog/kites/index.html")).toContain("A sample comment");
  },
);

test("the guestbook keeps the key that its placeholder gives", async () => {
  const guestbook = themed("Guestbook", '<div data-postbag="pages/guests.md"></div>');
  const site = new BuiltBlog(
    { ...POSTS, "/guestbook/": guestbook },
    {},
    { "_comments/blog/kites.json": THREAD },
  );
  expect((await site.keys()).sort()).toEqual([
    "blog/kites",
    "blog/rain",
    "blog/soup",
    "pages/guests",
  ]);
});

test("with no thread to keep, the placeholder rules, and bake says what that leaves out", async () => {
  const site = new BuiltBlog({ ...POSTS, "/guestbook/": themed("Guestbook", PLACEHOLDER) });
  expect((await site.bake()).stderr).toContain("not the 3 posts without");
});

test("where the posts' layout has the placeholder, a post without one takes no comments", async () => {
  const marked = (name) => postPage(name, "", `<div data-postbag="${name}.md"></div>`);
  const site = new BuiltBlog({ ...POSTS, "/blog/kites/": marked("kites") });
  expect(await site.keys()).toEqual(["kites"]);
});

test("bake names a thread that no page shows, also where posts have placeholders", async () => {
  const pages = { "/blog/kites/": postPage("Kites", "", '<div data-postbag="kites.md"></div>') };
  const site = new BuiltBlog(pages, {}, { "_comments/gone.json": THREAD });
  expect((await site.bake()).stderr).toContain("No page shows the comments of gone.");
});

test.each([true, false])(
  "so does Eleventy, and takes other data for no thread (in git: %s)",
  async (isInGit) => {
    const site = new EleventySite({
      "posts/gone.11tydata.json": THREAD,
      "posts/emptied.11tydata.json": { comments: [{ id: "a", deleted: true }] },
      "posts/other.11tydata.json": { comments: false },
    });
    if (isInGit) await site.commit();
    const { stderr } = await site.tryBuild();
    expect(stderr.match(/No page shows .*?\./g)).toEqual([
      "No page shows the comments of posts/gone.",
    ]);
  },
);
