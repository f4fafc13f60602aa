import { expect, test } from "vitest";
import { deploy, KITES } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";
import { Folder } from "../support/folders.js";
import { entry } from "../support/sample-thread.js";

const addressesIn = (html) =>
  [...dom(html).querySelectorAll(".postbag link, .postbag script, .postbag form")].map((one) =>
    ["href", "src", "action"]
      .map((name) => one.getAttribute(name))
      .join("")
      .replace(/postbag\/.*/, ""),
  );
const configWith = (lines) => ({
  "eleventy.config.js": `import postbag from "postbag/eleventy";
export default (config) => { config.addPlugin(postbag); ${lines}; return { pathPrefix: "/blog/" }; };`,
});

test.each([
  ["pathPrefix", configWith(""), {}],
  [
    "pathPrefix and the HTML base plugin",
    configWith('config.addPlugin(config.resolvePlugin("@11ty/eleventy/html-base-plugin"))'),
    {},
  ],
  ["the option url", {}, { url: "https://example.org/blog/" }],
])(
  "with %s, the plugin puts every address under the sub-path once",
  async (_name, files, options) => {
    const site = await new EleventySite(
      { [KITES]: { comments: [entry("a", "A")] }, ...files },
      options,
    ).build();
    expect(addressesIn(site.page())).toEqual(["/blog/", "/blog/", "/blog/"]);
    expect(site.json("_site/postbag/posts.json").posts["posts/kites"].url).toBe("/blog/kites/");
    expect(site.read("_site/postbag/feed.xml")).toMatch(/href="[^"]*\/blog\/kites\/#comment-a"/);
  },
);

test.each([
  [
    "Jekyll's baseurl",
    { "_config.yml": 'url: https://example.org\nbaseurl: "/blog" # why\n' },
    "",
    "/blog/",
  ],
  ["Hugo's baseURL", { "hugo.toml": "baseURL = 'https://example.org/blog/'\n" }, "", "/blog/"],
  [
    "a baseurl beside an address with no scheme",
    { "_config.yml": "url: example.org\nbaseurl: blog\n" },
    "",
    "/blog/",
  ],
  [
    "none in an address with no scheme",
    { "_config.yml": "url: example.org\nbaseurl: null\n" },
    "",
    "/",
  ],
  [
    "none where the build was told another address",
    { "hugo.toml": 'baseURL = "https://example.org/old/"' },
    "></div><link rel=stylesheet href=/site.css><div",
    "/",
  ],
  [
    "Astro's base",
    { "astro.config.mjs": 'export default defineConfig({\n  base: "blog",\n});' },
    "",
    "/blog/",
  ],
  [
    "data-base, whatever the configuration says",
    { "_config.yml": "baseurl: /old\n" },
    "data-base=/blog",
    "/blog/",
  ],
  [
    "no sub-path where the output has it as a folder",
    { "_config.yml": "baseurl: /kites\n" },
    "",
    "/",
  ],
])("bake finds %s", async (_name, files, attribute, base) => {
  const site = new Folder({
    "out/kites/index.html": `<div data-postbag ${attribute}></div>`,
    ...files,
  });
  await site.postbag(["bake", "out"]);
  expect(addressesIn(site.read("out/kites/index.html"))).toEqual([base, base, base]);
  expect(Object.values(site.json("out/postbag/posts.json").posts)[0].url).toBe(`${base}kites/`);
});

test("on Netlify, the build and doctor say what a sub-path needs", async () => {
  const app = await deploy();
  const site = new EleventySite(configWith(""));
  const { stderr } = await site.tryBuild({ env: { NETLIFY: "true" } });
  app.site.files = site.files("_site");
  for (const said of [stderr, (await site.postbag(["doctor"])).stdout])
    expect(said).toContain('from = "/blog/*"');
});

test("under a <base>, links lead to the comment", async () => {
  const layout = LAYOUT.replace("<title>", '<base href="/"><title>');
  const site = await new EleventySite({
    "_includes/post.njk": layout,
    [KITES]: { comments: [entry("a", "A")] },
  }).build();
  const links = [...dom(site.page()).querySelectorAll(".postbag-thread a")];
  expect(links.map((link) => link.getAttribute("href"))).toEqual([
    "/kites/#comment-a",
    "/kites/#postbag-form",
  ]);
});

test("a paginated post is listed by its first page, and two posts with one key are named", async () => {
  const site = new EleventySite({
    "posts/long.njk": post(
      "Long",
      'parts: [a, b, c]\npagination: { data: parts, size: 1 }\npermalink: "/long/{{ pagination.pageNumber + 1 }}/"',
    ),
    "one.njk": '---\ntitle: One\n---\n{% comments "twin" %}',
    "other.njk": '---\ntitle: Other\n---\n{% comments "twin" %}',
  });
  const { stderr, code } = await site.tryBuild();
  expect(code).toBe(0);
  expect(site.json("_site/postbag/posts.json").posts["posts/long"].url).toBe("/long/1/");
  expect(stderr.match(/^Postbag: .* share one thread/gm)).toEqual([
    "Postbag: /one/ and /other/ share one thread",
  ]);
});

test("doctor says when a rule by age has no dates, and where a thread went that has lost its key", async () => {
  const app = await deploy({ POSTBAG_CLOSE_AFTER_DAYS: "30" });
  const site = await new EleventySite({
    "posts/de/tea.md": post("Tee"),
    "posts/tea.11tydata.json": { comments: [entry("a", "A")] },
  }).goLive(app);
  const { stdout } = await site.postbag(["doctor"]);
  expect(stdout).toContain("does not apply to 1 post with no date, such as posts/de/tea");
  expect(stdout).toContain('postbag move "posts/tea" "posts/de/tea"');
  await site.postbag(["move", "posts/tea", "posts/de/tea"]);
  expect(site.json("posts/de/tea.11tydata.json").comments).toHaveLength(1);
});
