import { describe, expect, test } from "vitest";
import {
  BuiltBlog,
  feed,
  listPage,
  postPage,
  PROSE,
  published,
  themed,
} from "../support/sites/built-blog.js";
import { deploy } from "../support/deployment.js";
import { dom, texts } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

const THREAD = {
  comments: [{ id: "a", date: "2026-02-01T10:00:00.000Z", name: "Sample", comment: "<p>Hi</p>" }],
};
const TWO_POSTS = { "/blog/kites/": postPage("Kites"), "/blog/soup/": postPage("Soup") };
const redirectTo = (address) => `<meta http-equiv="refresh" content="0; url=${address}">`;
const withoutSection = (page) => page.replace(/<!--postbag-->[^]*<!--\/postbag-->/, "");

/** What every blog has besides its posts, much of it in the posts' own layout. */
const OTHER_PAGES = {
  "/404.html": postPage("Not found"),
  "/about/": postPage("About", published("2026-01-01")),
  "/now/": postPage("Now"),
  "/blog/": listPage("Blog"),
  "/blog/2/": listPage("Blog"),
  "/blog/page/2/": postPage("Blog"),
  "/blog/old/": redirectTo("/blog/kites/"),
  "/tags/kites/": postPage("Tagged kites", published("2026-01-01")),
  "/drafts/tea.html": postPage("Tea", published("2026-01-01")),
};

describe("the posts, and no other page, are found", () => {
  test.each([
    [
      "by a feed that lists only one, under a wrong address",
      "/writing/",
      "",
      { "/feed.xml": feed("http://localhost:4000/sub/writing/kites/", "/now/") },
    ],
    ["by a feed, under /archives/", "/archives/", "", { "/atom.xml": feed("/archives/kites/") }],
    ["by their metadata", "/writing/", published("2026-01-31T10:00:00Z"), {}],
    [
      "by their structured data",
      "/writing/",
      '<script type="application/ld+json">{"datePublished": "2026-01-31"}</script>',
      {},
    ],
    ["by a date in their address", "/2026/01/31/", "", {}],
    ["by a date on the page", "/writing/", '<time datetime="2026-01-31"></time>', {}],
    ["by their folder", "/posts/", "", {}],
  ])("%s", async (_name, folder, head, more) => {
    const blog = new BuiltBlog({
      ...OTHER_PAGES,
      ...more,
      [folder]: listPage("All"),
      [`${folder}kites/`]: postPage("Kites", head),
      [`${folder}soup.html`]: postPage("Soup", head),
    });
    expect(await blog.keys()).toEqual([`${folder.slice(1)}kites`, `${folder.slice(1)}soup`]);
  });

  test("where they stand at the top, beside pages in the same layout", async () => {
    const dated = published("2026-01-31");
    const pages = {
      "/kites.html": postPage("Kites", dated),
      "/soup.html": postPage("Soup", dated),
    };
    const blog = new BuiltBlog({
      ...OTHER_PAGES,
      ...pages,
      "/rss.xml": feed("/kites.html", "/now/"),
    });
    expect(await blog.keys()).toEqual(["kites", "soup"]);
  });

  test("under a category before their date, once the feed has moved on", async () => {
    const pages = {
      "/2026/01/31/kites/": postPage("Kites"),
      "/food/2020/01/01/soup/": postPage("Soup"),
    };
    const blog = new BuiltBlog({ ...pages, "/feed.xml": feed("/2026/01/31/kites/") });
    expect(await blog.keys()).toEqual(["2026/01/31/kites", "food/2020/01/01/soup"]);
  });

  test.each(["auto", ["/posts/*"]])(
    "with %j, when the feed has one that looks like a list",
    async (posts) => {
      const addresses = ["/posts/boats/", "/posts/boats/more/", "/posts/kites/", "/posts/page3/"];
      const pages = Object.fromEntries(
        [...addresses, "/now/", "/uses/"].map((one) => [one, postPage(one)]),
      );
      const blog = new BuiltBlog(
        { ...pages, "/index.xml": feed(...Object.keys(pages)) },
        { posts },
      );
      expect(await blog.keys()).toEqual(addresses.map((one) => one.slice(1, -1)));
    },
  );

  test("in a category that the feed has nothing of", async () => {
    const pages = { "/air/kites/": postPage("Kites"), "/air/gliders/": postPage("Gliders") };
    const more = { "/food/soup/": postPage("Soup"), "/rss.xml": feed("/air/kites/") };
    const blog = new BuiltBlog({ ...pages, ...more });
    expect(await blog.keys()).toEqual(["air/gliders", "air/kites", "food/soup"]);
  });
});

describe("the owner's word counts:", () => {
  const pages = { ...OTHER_PAGES, ...TWO_POSTS, "/notes/tea/": postPage("Tea") };

  test.each([
    [[], []],
    [["/notes/*"], ["notes/tea"]],
    [["/blog/*", "!/blog/soup/", "!/blog/2"], ["blog/kites"]],
    [
      ["auto", "/about/", "!/blog/*"],
      ["about", "notes/tea"],
    ],
  ])("posts %j", async (posts, keys) => {
    const noDates = { ...pages, "/about/": postPage("About") };
    expect(await new BuiltBlog(noDates, { posts }).keys()).toEqual(keys);
  });

  test("selector, which is reported where it matches nothing", async () => {
    const odd = themed("Odd", `<div class="words">${PROSE}</div>`);
    const options = { posts: ["/blog/*"], selector: "main > article" };
    const blog = new BuiltBlog({ ...TWO_POSTS, "/blog/odd/": odd }, options);
    expect((await blog.bake()).stdout).toContain("can hold comments in 1 post, such as blog/odd/");
    expect(blog.read("out/blog/kites/index.html")).toMatch(
      /Share<\/div><!--postbag-->[^]*--><\/article>/,
    );
    expect(
      dom(blog.read("out/blog/odd/index.html")).querySelector(".words .postbag"),
    ).not.toBeNull();
  });

  test("closed, with placeholders too", async () => {
    const placeholder = { "/blog/soup/": '<div data-postbag="soup"></div>' };
    for (const pages of [TWO_POSTS, placeholder]) {
      const blog = new BuiltBlog(pages, { closed: ["/blog/s*"] });
      const closed = Object.values(await blog.posts()).filter((post) => post.closed);
      expect(closed).toMatchObject([{ url: "/blog/soup/" }]);
      expect(blog.read("out/blog/soup/index.html")).toContain("Comments are closed.");
    }
  });

  test.each([
    [{ posts: "blog/*" }, "“posts” is not valid: expected a list of addresses"],
    [{ closed: ["blog"] }, "“closed.0” is not valid"],
    [{ selector: "main[" }, "“selector” is not valid"],
  ])("%j is refused before any page is changed", async (options, message) => {
    const blog = new BuiltBlog(TWO_POSTS, options);
    expect(await blog.bake()).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect(blog.read("out/blog/kites/index.html")).toBe(TWO_POSTS["/blog/kites/"]);
  });
});

describe("the section", () => {
  test.each([
    ["at the end of the text", postPage("Kites"), /page\.<\/p>HERE<\/div><div class="share">/],
    [
      "after the last part of a text that is cut into sections",
      themed(
        "Kites",
        `<section class="part">${PROSE.repeat(9)}</section><section class="part">End</section>`,
      ),
      /EndHERE<\/section>/,
    ],
    [
      "before the footer of a page with no element for its text",
      `<body><h1>Kites</h1>${PROSE}<footer>Made by hand</footer></body>`,
      /<\/p>HERE<footer>/,
    ],
    [
      "at the end of a page with no body tag",
      `<html><h1>Kites</h1>${PROSE}</html>`,
      /HERE<\/html>/,
    ],
  ])("goes %s", async (_name, page, place) => {
    const blog = new BuiltBlog({ "/blog/kites/": page });
    await blog.bake();
    const baked = blog.read("out/blog/kites/index.html");
    expect(baked.replace(/<!--postbag-->[^]*<!--\/postbag-->/, "HERE")).toMatch(place);
  });

  test.each(["utf8", "latin1", "utf16le"])(
    "leaves every byte of a page in %s, and a second bake changes nothing",
    async (encoding) => {
      const page =
        (encoding === "utf16le" ? "\ufeff" : "") +
        postPage("Zoë", "", `é\r\n${PROSE.repeat(5)}<p>Open`);
      const files = { "_comments/blog/kites.json": THREAD };
      const blog = new BuiltBlog({ "/blog/kites/": Buffer.from(page, encoding) }, {}, files);
      await blog.bake();
      const once = blog.files("out");
      const baked = blog.read("out/blog/kites/index.html", encoding);
      expect(texts(dom(baked), ".words .postbag-text")).toEqual(["Hi"]);
      expect(withoutSection(baked)).toBe(page);
      await blog.bake();
      for (const [name, bytes] of blog.files("out"))
        if (name !== "/postbag/build.json") expect(bytes.equals(once.get(name)), name).toBe(true);
    },
  );

  test("is taken out again when its page is no post any more", async () => {
    const blog = new BuiltBlog(TWO_POSTS);
    await blog.bake();
    await blog.write({ "postbag.config.json": { posts: ["/blog/soup/"] } }).bake();
    expect(blog.read("out/blog/kites/index.html")).toBe(TWO_POSTS["/blog/kites/"]);
  });

  test("leaves the id comments to a theme that has it, and not to a post that only mentions it", async () => {
    const blog = new BuiltBlog({
      "/blog/kites/": postPage("Kites", "", `${PROSE}<div id=comments></div>`),
      "/blog/soup/": postPage("Soup", "", `${PROSE}&lt;div id="comments"&gt;`),
    });
    await blog.bake();
    for (const name of ["kites", "soup"])
      expect(
        dom(blog.read(`out/blog/${name}/index.html`)).querySelectorAll("#comments"),
      ).toHaveLength(1);
  });
});

test("a post's title, date and tags come from its page, and its key from its address", async () => {
  const head = `${published("2026-01-31T11:00:00+01:00")}<link rel="stylesheet" href="/sub/a.css">`;
  const blog = new BuiltBlog(
    {
      "/": themed(
        "Home",
        '<b data-postbag-count="/sub/blog/é b/"></b><nav data-postbag-recent data-tag=air></nav>',
      ),
      "/blog/é b/": postPage("Kites - a &amp; b", head, `${PROSE}<a href="/tags/air/">#air</a>`),
      "/blog/soup/": postPage("Soup", head),
    },
    {},
    { "mkdocs.yml": "site_url: https://blog.example/sub/\n", "_comments/blog/é b.json": THREAD },
  );
  expect((await blog.posts())["blog/é b"]).toEqual({
    title: "Kites - a & b",
    url: "/sub/blog/%C3%A9%20b/",
    date: "2026-01-31T10:00:00.000Z",
    locale: "en",
  });
  expect(texts(dom(blog.read("out/index.html")), "main b, main nav a")).toEqual([
    "1 comment",
    "Sample on Kites - a & b",
  ]);
});

test("a comment on a post that was found is committed under its key", async () => {
  const blog = new BuiltBlog(TWO_POSTS);
  await blog.bake();
  const app = await deploy();
  app.site.files = blog.files("out");
  await app.publish({ path: "blog/kites" });
  expect(app.github.commits).toMatchObject([{ path: "_comments/blog/kites.json" }]);
});

test("a page with a thread file is a post, whatever the guess", async () => {
  const blog = new BuiltBlog(
    { ...OTHER_PAGES, ...TWO_POSTS },
    {},
    { "_comments/about.json": THREAD },
  );
  expect(await blog.keys()).toEqual(["about", "blog/kites", "blog/soup"]);
});

test("a site with a placeholder for a thread, or without the option, is not searched", async () => {
  const placeholder = { "/tea/": '<div data-postbag="tea.md"></div>' };
  expect(await new BuiltBlog({ ...TWO_POSTS, ...placeholder }).keys()).toEqual(["tea"]);
  expect(await new BuiltBlog(TWO_POSTS, { posts: undefined }).keys()).toEqual([]);
});

describe("bake says", () => {
  test("what it did, and how to change that", async () => {
    expect((await new BuiltBlog(TWO_POSTS).bake()).stdout).toBe(
      "Baked 0 comments into 2 posts.\nThe comments stand under the text of:\n  /blog/kites/ and 1 more like it\n" +
        'For other pages or another place, set "posts" or "selector" in postbag.config.json.\n',
    );
  });

  test("which pattern fits no page, and which thread has no post", async () => {
    const blog = new BuiltBlog(TWO_POSTS, { closed: ["/2019/"] }, { "_comments/old.json": THREAD });
    expect((await blog.bake()).stderr).toMatch(/address like \/2019\/[^]*npx postbag move "old"/);
  });

  test("that a selector's element cannot hold comments, and guesses", async () => {
    const blog = new BuiltBlog(TWO_POSTS, { selector: "title, p" });
    expect((await blog.bake()).stdout).toContain("no element that can hold comments in 2 posts");
    expect(
      dom(blog.read("out/blog/soup/index.html")).querySelector(".words > div > .postbag"),
    ).not.toBeNull();
  });

  test("what to do when it finds no post", async () => {
    const { stdout } = await new BuiltBlog({ "/now/": postPage("Now") }).bake();
    expect(stdout).toMatch(
      /No post was found in out.*written none yet[^]*"posts": \["\/blog\/\*"\]/,
    );
  });

  test.each([
    ["React", '<div id="___gatsby"></div>'],
    ["React", "<script>(self.__next_f=self.__next_f||[]).push([0])</script>"],
    ["Vue", '<div id="__nuxt"></div>'],
    ["Svelte", "<script>\n{\n__sveltekit_abc = { base: '' };}</script>"],
    ["Vue", "<script>window.__VP_HASH_MAP__={}</script>"],
  ])("why it leaves a page to %s: %s", async (framework, sign) => {
    const page = postPage("Kites").replace("</body>", `${sign}</body>`);
    const blog = new BuiltBlog({ "/blog/kites/": page });
    expect((await blog.bake()).stdout).toContain(
      `${framework} renders 1 post again in the browser`,
    );
    expect(blog.read("out/blog/kites/index.html")).toBe(page);
  });
});

describe("doctor prints a move that brings the thread back", () => {
  const renamed = { "/blog/flying/": postPage("Flying") };
  test.each([
    [
      "along pages that redirect",
      {
        ...renamed,
        "/blog/kites/": redirectTo("../between/"),
        "/blog/between/": redirectTo("https://blog.example/blog/flying/"),
      },
      "blog/flying",
    ],
    [
      "along a rule in _redirects",
      { ...renamed, "/_redirects": "/blog/kites /blog/flying/ 301\n" },
      "blog/flying",
    ],
    ["to the same name in another folder", { "/posts/kites/": postPage("Kites") }, "posts/kites"],
    [
      "to a placeholder's source",
      { "/blog/kites/": '<div data-postbag="content/01.md"></div>' },
      "content/01",
    ],
  ])("%s", async (_name, pages, key) => {
    const files = {
      "_comments/blog/kites.json": THREAD,
      "netlify.toml": '[build]\npublish = "out"',
    };
    const blog = new BuiltBlog(pages, {}, files);
    await blog.bake();
    expect((await blog.postbag(["doctor"])).stdout).toContain(`postbag move "blog/kites" "${key}"`);
    await blog.postbag(["move", "blog/kites", key]);
    expect((await blog.bake()).output).toMatch(/^Baked 1 comment into 1 post/);
  });
});

test.each([
  ["/posts/kites/", "/posts/flying.html"],
  ["posts/kites", "posts/flying"],
])("move takes %s and %s in a subfolder that has not been built", async (from, to) => {
  const options = { posts: "auto", file: "site/_comments/{path}.json" };
  const files = { "site/postbag.config.json": options, "site/_comments/posts/kites.json": THREAD };
  const folder = await new Folder(files).commit();
  await folder.postbag(["move", from, to], { cwd: "site" });
  expect([...folder.files("site/_comments").keys()]).toEqual(["/posts/flying.json"]);
});

test("move refuses a source file where threads are filed by address", async () => {
  const files = { "_comments/blog/kites.json": THREAD, "netlify.toml": '[build]\npublish = "out"' };
  const blog = new BuiltBlog(TWO_POSTS, {}, files);
  await blog.bake();
  const { stderr } = await blog.postbag(["move", "blog/kites", "_posts/flying.md"]);
  expect(stderr).toContain("filed by address");
  expect(blog.json("_comments/blog/kites.json")).toEqual(THREAD);
});

describe("postbag dev", () => {
  async function start(build, files) {
    const blog = new BuiltBlog(TWO_POSTS, {}, files).linkPostbag();
    const env = { XDG_STATE_HOME: new Folder().path };
    const host = await startLocal(["dev", "--build", build, "--output", "site"], {
      cwd: blog.path,
      env,
    });
    return { blog, host };
  }

  test.each(["cp -r out/. site", "cp -r out/. site && npx --no-install postbag bake site"])(
    "publishes a comment with --build %j, and passes on what bake says",
    async (build) => {
      const { host } = await start(build);
      expect(host.output).toContain("/blog/kites/ and 1 more like it");
      expect(host.output.match(/Building the site.*postbag bake/g)).toHaveLength(1);
      await host.publish("/blog/kites/");
    },
  );

  test("builds for production, with the variables in netlify.toml", async () => {
    const files = { "netlify.toml": '[build.environment]\nFLAVOUR = "sample"' };
    const { host } = await start(
      'cp -r out/. site && echo "$JEKYLL_ENV $FLAVOUR" > site/env.txt',
      files,
    );
    expect(await host.text("/env.txt")).toBe("production sample\n");
  });

  test("is known to doctor, which asks for no form detection and no settings", async () => {
    const { blog, host } = await start("cp -r out/. site");
    const { code, stdout } = await blog.postbag(["doctor", "--site", host.url]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/This is postbag dev[^]*It has 2 posts/);
  });
});
