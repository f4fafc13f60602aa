import { load } from "js-yaml";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { Folder } from "../support/folders.js";

async function init(files) {
  const site = new Folder(files);
  return { site, ...(await site.postbag(["init", "--yes"])) };
}

test.each([
  ["Hugo", { "hugo.toml": "" }, "hugo", "public"],
  ["Hugo", { "config.toml": 'publishDir = "docs"', "content/a.md": "" }, "hugo", "docs"],
  [
    "Hexo",
    { "package.json": { dependencies: { hexo: "7" } }, "_config.yml": "" },
    "npx hexo generate",
    "public",
  ],
  ["MkDocs", { "mkdocs.yml": "site_name: Sample" }, "mkdocs build", "site"],
  [
    "Zola",
    { "config.toml": 'base_url = "https://blog.example"', "content/a.md": "" },
    "zola build",
    "public",
  ],
  [
    "Pelican",
    { "pelicanconf.py": "", "publishconf.py": "" },
    "pelican -s publishconf.py",
    "output",
  ],
  ["Quarto", { "_quarto.yml": "project:\n  output-dir: docs\n" }, "quarto render", "docs"],
  [
    "Docusaurus",
    { "package.json": { dependencies: { "@docusaurus/core": "3" }, scripts: { build: "x" } } },
    "npm run build",
    "build",
  ],
])("%s is told by %j, and needs no layout edited", async (name, files, build, publish) => {
  const { site, stdout } = await init(files);
  expect(stdout).toContain(`made with ${name}.`);
  expect(stdout).not.toContain("posts' layout");
  const command = `${build} && npx --no-install postbag bake ${publish}`;
  expect(parse(site.read("netlify.toml")).build).toMatchObject({ command, publish });
  expect(site.json("postbag.config.json").posts).toBe("auto");
  expect((await site.postbag(["init", "--yes"])).stdout).toContain("No file needs to change");
});

test.each([
  [{ file: "mine/{path}.json" }, "auto"],
  [{ posts: ["/blog/*"] }, ["/blog/*"]],
])("the options %j are kept", async (options, posts) => {
  const { site } = await init({ "hugo.toml": "", "postbag.config.json": options });
  expect(site.json("postbag.config.json")).toEqual({ ...options, posts });
});

test("a command that bakes already is not made to bake twice", async () => {
  const site = new Folder();
  const command = "make && npx postbag bake web";
  await site.postbag(["init", "--yes", "--build", command, "--output", "web"]);
  expect(parse(site.read("netlify.toml")).build.command).toBe(command);
});

test("a Docusaurus site's own wrapper is left alone", async () => {
  const manifest = { dependencies: { "@docusaurus/core": "3" } };
  const { site, stdout } = await init({
    "package.json": manifest,
    "src/theme/BlogPostItem/index.tsx": "",
  });
  expect(stdout).toContain("In src/theme/BlogPostItem/index.tsx, import");
  expect([...site.files("src/theme").keys()]).toEqual(["/BlogPostItem/index.tsx"]);
});

test.each(["exclude:\n# why\n- drafts\ntitle: Sample\n", "exclude: [drafts]\ntitle: Sample\n"])(
  "Jekyll's list of what it leaves out is added to: %j",
  async (config) => {
    const { site } = await init({ "_config.yml": config });
    expect(load(site.read("_config.yml"))).toEqual({
      title: "Sample",
      exclude: expect.arrayContaining(["drafts", "netlify"]),
    });
  },
);

test("an earlier partial keeps its keys, and the owner is told how to take the new one", async () => {
  const partial = '<div data-postbag="content/{{ .Path }}"></div>';
  const { site, stdout } = await init({
    "hugo.toml": "",
    "layouts/partials/postbag.html": partial,
  });
  expect(site.read("layouts/partials/postbag.html")).toEqual(partial);
  expect(stdout).toContain("delete it and run init again");
});

test.each([
  [{ ".nvmrc": "v18.20.4\r\n" }, ".nvmrc asks for Node.js v18.20.4"],
  [{ ".nvmrc": "lts/hydrogen" }, ".nvmrc asks for Node.js lts/hydrogen"],
  [
    { "netlify.toml": '[build.environment]\nNODE_VERSION = "20.10"\n' },
    "NODE_VERSION in netlify.toml asks for Node.js 20.10",
  ],
  [{}, "create .nvmrc"],
  [{ "pnpm-lock.yaml": "" }, "pnpm add <its tarball>"],
  [{ "yarn.lock": "" }, "yarn add --ignore-engines <its tarball>"],
  [{ "yarn.lock": "", ".yarnrc.yml": "" }, "nodeLinker node-modules"],
  [{ "package.json": { dependencies: { postbag: "github:owner/postbag" } } }, "create .npmrc"],
])("with %j, it says “%s”", async (files, said) => {
  expect((await init({ "hugo.toml": "", ...files })).stdout).toContain(said);
});

test("Eleventy 2 is baked, since it cannot run the plugin", async () => {
  const { site } = await init({
    "package.json": { devDependencies: { "@11ty/eleventy": "^2.0.1" } },
    ".eleventy.js": "module.exports = (config) => {\n};\n",
  });
  expect(site.read("netlify.toml")).toContain("eleventy && npx --no-install postbag bake _site");
  expect(site.read(".eleventy.js")).not.toContain("postbag");
  expect(site.json("postbag.config.json")).toEqual({
    posts: "auto",
    file: "_comments/{path}.json",
  });
});

test("a baked site keeps its keys when Eleventy is upgraded, and gets no plugin", async () => {
  const withEleventy = (version) => ({
    "package.json": { devDependencies: { "@11ty/eleventy": version } },
  });
  const { site } = await init(withEleventy("^2.0.1"));
  const { stdout } = await site.write(withEleventy("^3.0.0")).postbag(["init", "--yes"]);
  expect(stdout).toContain("No file needs to change");
});

test.each([
  [{}, "netlify"],
  [{ "wrangler.toml": "" }, "cloudflare"],
  [{ CNAME: "blog.example" }, "github-pages"],
  [{ ".github/workflows/site.yml": "uses: actions/deploy-pages@v4" }, "github-pages"],
  [{ CNAME: "", "netlify.toml": "" }, "netlify"],
  [{ ".git/config": "url = git@github.com:owner/owner.github.io.git" }, "github-pages"],
  [{ "vercel.json": {} }, "vercel"],
  [{ "vercel.json": {}, "netlify.toml": "" }, "netlify"],
  [{ ".vercel/project.json": {}, "netlify.toml": "" }, "vercel"],
])("a site with %j is taken to be on %s, the next time too", async (files, host) => {
  const { site, stdout } = await init({ "hugo.toml": "", ...files });
  expect(stdout).toContain(`taken to be ${host}`);
  expect((await site.postbag(["init", "--yes"])).stdout).toMatch(
    new RegExp(`taken to be ${host}.*\\nNo file needs`),
  );
});

test("until the Worker's address is given, the build says that comments go nowhere", async () => {
  const { site } = await init({ CNAME: "", "index.html": "<div data-postbag></div>" });
  const bake = () => site.postbag(["bake", "_site", "--from", "."]);
  expect((await bake()).stderr).toContain("comments go nowhere");
  await site.postbag(["init", "--yes", "--endpoint", "https://comments.example/"]);
  expect((await bake()).stderr).toBe("");
  expect(site.read("_site/index.html")).toContain(
    'action="https://comments.example/postbag/comment"',
  );
  expect([...site.files("_site").keys()].filter((name) => /wrangler|worker/.test(name))).toEqual(
    [],
  );
});

test("a sample workflow does not count as the site's, and a mistyped endpoint can be given again", async () => {
  const { site } = await init({
    ".eleventy.js": "",
    CNAME: "",
    ".github/workflows/gh-pages.yml.sample": "gh-pages",
  });
  for (const endpoint of ["https://mistyped.example", "https://comments.example"])
    await site.postbag(["init", "--yes", "--endpoint", endpoint]);
  expect(site.read(".github/workflows/pages.yml")).toContain("deploy-pages");
  expect(site.json("postbag.config.json")).toMatchObject({ endpoint: "https://comments.example" });
});

test("an options file that no build could use stops init before it writes", async () => {
  const { site, code, stderr } = await init({
    "hugo.toml": "",
    "postbag.config.json": '{"posts": [',
  });
  expect(code).toBe(1);
  expect(stderr).toContain("postbag.config.json cannot be used");
  expect([...site.files().keys()]).toEqual(["/hugo.toml", "/postbag.config.json"]);
});
