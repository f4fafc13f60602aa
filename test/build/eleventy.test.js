import { describe, expect, test } from "vitest";
import { KITES } from "../support/deployment.js";
import { dom, texts } from "../support/dom.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";

const comment = (id, more) => ({
  id,
  date: "2026-01-02T23:30:00.000Z",
  name: `Sample ${id}`,
  comment: `<p>${id}</p>`,
  ...more,
});
const withThread = async (comments, files, options) =>
  new EleventySite({ [KITES]: { comments }, ...files }, options).build();

test("the shortcode gives the same count, thread and form in Nunjucks and in Liquid", async () => {
  const comments = [
    comment("a", { url: "https://example.org/" }),
    comment("b", { parent: "a", isAuthorReply: true }),
  ];
  const site = await withThread(comments, {
    "_includes/post.liquid": LAYOUT,
    "posts/soup.md": post("Soup", "layout: post.liquid"),
    "posts/soup.11tydata.json": { comments },
    "index.liquid":
      "{% for post in collections.all %}{{ post.url }}={{ post | commentCount }} {% endfor %}",
  });
  const page = dom(site.page());
  expect(texts(page, "h2")).toEqual(["2 comments"]);
  expect(texts(page, "#comment-a #comment-b .postbag-badge")).toEqual(["Author"]);
  expect(page.querySelector("a[href='#comment-a'] time").getAttribute("datetime")).toBe(
    "2026-01-02T23:30:00.000Z",
  );
  expect(page.querySelector("a[href='https://example.org/']").rel).toBe("nofollow ugc noopener");
  expect(page.querySelectorAll("form[name=comments][data-netlify]")).toHaveLength(1);
  expect(site.page("soup")).toBe(
    site.page().replaceAll("Kites", "Soup").replaceAll("posts/kites", "posts/soup"),
  );
  expect(site.read("_site/index.html")).toContain("/kites/=2");
  expect(site.json("_site/postbag/posts.json").posts).toMatchObject({
    "posts/kites": { title: "Kites", url: "/kites/", date: "2026-01-01T00:00:00.000Z" },
    "posts/soup": { title: "Soup" },
  });
  expect(site.json("_site/postbag/posts.json").posts["posts/soup"]).not.toHaveProperty("date");
});

test("labels can be replaced, and dates follow the locale and time zone", async () => {
  const labels = {
    count: { one: "{count} komentarz", few: "{count} komentarze", other: "{count} komentarzy" },
    submit: "Wyślij <>",
  };
  const site = await withThread(
    [comment("a"), comment("b")],
    { "_data/site.json": { lang: "pl" } },
    { labels, timeZone: "Europe/Warsaw" },
  );
  expect(texts(dom(site.page()), "h2, #comment-a time, [type=submit]")).toEqual([
    "2 komentarze",
    "3 stycznia 2026",
    "Wyślij <>",
  ]);
});

test.each(["en", "en-US", "en-GB"])("dates in %s read as Intl words them", async (locale) => {
  const dates = [
    ...Array.from({ length: 366 }, (_, day) => new Date(Date.UTC(2024, 0, 1 + day)).toISOString()),
    "0001-01-01T00:00:00.000Z",
    "0999-12-31T23:59:59.999Z",
    "1500-03-01T12:00:00.000Z",
    "9999-12-31T23:00:00-05:00",
  ];
  const site = await withThread(
    dates.map((date, index) => comment(`c${index}`, { date })),
    {},
    { locale },
  );
  const intl = new Intl.DateTimeFormat(locale, { dateStyle: "long", timeZone: "UTC" });
  expect(texts(dom(site.page()), "time")).toEqual(dates.map((date) => intl.format(new Date(date))));
});

test("a mistyped option is named", async () => {
  const { code, output } = await new EleventySite(
    {},
    { labels: { sumbit: "Send" }, timeZone: "Mars" },
  ).tryBuild();
  expect(code).toBe(1);
  expect(output).toContain("no option “labels.sumbit”");
  expect(output).toContain("“timeZone” is not valid");
});

test("older files are shown safely, with their anchors, and can be replied to", async () => {
  const date = "2009-06-1801:13:54Z";
  const older = [
    {
      name: "Sample",
      url: "javascript:alert(1)",
      date,
      comment: "One <b>bold\n\n</b>Two<script>alert(1)</script>",
    },
    { isAuthorReply: true, date, comment: "Same second" },
    { name: "Undated", date: "last spring", comment: "Three" },
    comment("new", { parent: date }),
  ];
  const page = dom((await withThread(older, {}, { author: "The owner" })).page());
  const first = page.getElementById(`comment-${date}`);
  expect(texts(first, "time")[0]).toBe("June 18, 2009");
  expect(first.querySelector("[name=parent]").value).toBe(date);
  expect(first.querySelector("#comment-new")).toBeTruthy();
  expect(texts(page.getElementById(`comment-${date}-2`), "b, .postbag-badge")).toEqual([
    "The owner",
    "Author",
  ]);
  expect(page.querySelectorAll(".postbag-comment script, [href^=javascript]")).toHaveLength(0);
  expect(texts(page, "h2")).toEqual(["4 comments"]);
});

test("a day that does not exist is shown as no date", async () => {
  const days = ["2024-02-29", "2025-02-29", "2025-04-31", "2025-05-31"];
  const site = await withThread(days.map((day) => comment(day, { date: `${day}T10:00:00.000Z` })));
  expect(texts(dom(site.page()), "header a")).toEqual([
    "February 29, 2024",
    "Link",
    "Link",
    "May 31, 2025",
  ]);
});

test("replies go to any depth with the indent capped, and no cycle or missing parent hides one", async () => {
  const chain = Array.from({ length: 12_000 }, (_, index) =>
    comment(`c${index}`, { parent: `c${index - 1}` }),
  );
  const odd = [
    comment("x", { parent: "y" }),
    comment("y", { parent: "x" }),
    comment("self", { parent: "self" }),
  ];
  const removed = [
    { id: "gone", deleted: true },
    comment("kept", { parent: "gone" }),
    { id: "leaf", deleted: true },
  ];
  const page = dom((await withThread([...odd, ...removed, ...chain])).page());
  expect(page.querySelectorAll(".postbag-text")).toHaveLength(12_004);
  expect(page.querySelectorAll("ol ol ol ol ol")).toHaveLength(0);
  expect(texts(page.getElementById("comment-c9"), "[href='#comment-c8']")).toEqual([
    "in reply to Sample c8",
  ]);
  expect(texts(page.getElementById("comment-gone"), "p")).toEqual([
    "This comment was removed.",
    "kept",
  ]);
  expect(page.getElementById("comment-leaf")).toBeNull();
});

test("a thread comes from its own file, whatever Eleventy's data cascade makes of it", async () => {
  const site = await withThread([comment("a")], {
    "posts/kites.md": post("Kites", "comments: true"),
    "posts/foo/foo.md": post("Foo"),
    "posts/foo/foo.11tydata.json": { comments: [comment("b")] },
    "posts/foo/other.md": post("Other"),
    "posts/2026-02-03-dated.md": post("Dated"),
    "posts/2026-02-03-dated.11tydata.json": { comments: [comment("c")] },
  });
  expect(
    ["kites", "foo", "other", "dated"].map((slug) => texts(dom(site.page(slug)), ".postbag-text")),
  ).toEqual([["a"], ["b"], [], ["c"]]);
});

test.each(["\n", "\r\n", "\r"])(
  "inside a Markdown page, nothing after a blank line of %j is read as Markdown",
  async (end) => {
    const lines = ["a", " ", "![x](https://example.org/x.png)", ""];
    const text = lines.join(end);
    const site = await withThread(
      [comment("a", { name: text, comment: `<pre><code>${text}</code></pre>` })],
      {
        "posts/kites.md": "---\nlayout: false\n---\n{% comments %}\n",
      },
      { labels: { markdownHint: text } },
    );
    expect(dom(site.page()).querySelector("code").textContent).toBe(lines.join("\n"));
    expect(site.page()).not.toContain("<img");
  },
);

test("a site in a subfolder lists its posts from the top of the repository", async () => {
  const site = await new EleventySite({
    "blog/eleventy.config.js": 'export { default } from "../eleventy.config.js";',
    "blog/one.njk": "{% comments %}{% comments 'pages/two' %}",
    "blog/one.11tydata.json": { comments: [comment("a")] },
  }).commit();
  await site.build({ cwd: "blog" });
  expect(Object.keys(site.json("blog/_site/postbag/posts.json").posts)).toEqual([
    "blog/one",
    "blog/pages/two",
  ]);
  expect(site.read("blog/_site/one/index.html")).toContain("comment-a");
});

describe("thread files", () => {
  test("those saved with a BOM, as UTF-16, empty or with no comments build", async () => {
    const text = `\ufeff${JSON.stringify({ comments: [comment("a", { name: "Zoë" })] }, null, 4).replaceAll("\n", "\r\n")}`;
    const threads = { bom: text, wide: Buffer.from(text, "utf16le"), empty: "", bare: "{}" };
    const files = Object.entries(threads).flatMap(([name, content]) => [
      [`posts/${name}.md`, post(name)],
      [`posts/${name}.11tydata.json`, content],
    ]);
    const site = await new EleventySite(Object.fromEntries(files)).build();
    expect(Object.keys(threads).map((name) => texts(dom(site.page(name)), "b"))).toEqual([
      ["Zoë"],
      ["Zoë"],
      [],
      [],
    ]);
  });

  test.each(['{"comments": [', '{"comments": {}}'])(
    "%s stops the build, by name",
    async (content) => {
      const site = new EleventySite({ [KITES]: content });
      expect(await site.tryBuild()).toMatchObject({
        code: 1,
        output: expect.stringContaining(KITES),
      });
      expect(site.read(KITES)).toBe(content);
    },
  );
});
