import { load } from "js-yaml";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { Folder } from "../support/folders.js";

async function init(files) {
  const site = new Folder(files);
  return { site, ...(await site.postbag(["init", "--yes"])) };
}
const hugoTheme = (single) => ({
  "themes/sample/layouts/_default/single.html": single,
  "themes/sample/layouts/partials/comments.html": "{{/* For the site to replace */}}",
});
const GUARDED =
  '{{ define "main" }}{{ if .Draft }}{{ end }}{{- if (.Param "comments") }}{{- partial "comments.html" . }}{{- end }}{{ end }}';

test.each([
  ["hugo.toml", 'theme = "sample"\n[params]\n  mine = 1 # why\n', parse],
  ["hugo.toml", 'theme = "sample"\n[params.icons]\nmine = 1', parse],
  ["hugo.yaml", "theme: sample\r\nparams:\r\n    # why\r\n    mine: 1\r\n", load],
])("a Hugo theme's hook is used, and switched on in %s: %j", async (file, config, read) => {
  const { site, stdout } = await init({ [file]: config, ...hugoTheme(GUARDED) });
  expect(site.read("layouts/partials/comments.html")).toBe('{{ partial "postbag.html" . }}\n');
  expect(read(site.read(file)).params).toEqual({ ...read(config).params, comments: true });
  expect(stdout).not.toContain("layout,");
  expect((await site.postbag(["init", "--yes"])).stdout).toContain("No file needs to change");
});

test("the owner's own hook is left alone, and a switch that also loads Disqus stays off", async () => {
  const own = "<script src=/old-comments.js></script>";
  const { site, stdout } = await init({
    "_config.yml": "exclude: [drafts]\n",
    "_layouts/post.html": "{% if site.disqus %}{% include comments.html %}{% endif %}",
    "_includes/head.html": "{% if site.disqus %}<script></script>{% endif %}",
    "_includes/comments.html": own,
  });
  expect(site.read("_includes/comments.html")).toBe(own);
  expect(stdout).toMatch(
    /shows _includes\/comments.html where[^]*only where this holds:\s+site.disqus/,
  );
  expect(load(site.read("_config.yml"))).toEqual({
    exclude: expect.arrayContaining(["drafts", "netlify", "postbag-*.tgz"]),
  });
});

test("Jekyll's list of what it leaves out is added to", async () => {
  const { site } = await init({ "_config.yml": "exclude:\n# why\n- drafts\ntitle: Sample\n" });
  expect(load(site.read("_config.yml"))).toEqual({
    title: "Sample",
    exclude: expect.arrayContaining(["drafts", "netlify"]),
  });
});

test("an earlier partial keeps its keys, and the owner is told how to take the new one", async () => {
  const partial = '<div data-postbag="content/{{ .Path }}"></div>';
  const { site, stdout } = await init({
    "hugo.toml": "",
    "layouts/partials/postbag.html": partial,
  });
  expect([site.read("layouts/partials/postbag.html"), stdout]).toEqual([
    partial,
    expect.stringContaining("delete it and run init again"),
  ]);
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

test("Eleventy 2 is refused before anything is written", async () => {
  const { site, code, stderr } = await init({
    "package.json": { devDependencies: { "@11ty/eleventy": "^2.0.1" } },
  });
  expect([code, stderr, site.files().size]).toEqual([
    1,
    expect.stringContaining("needs Eleventy 3"),
    1,
  ]);
});

test.each([
  [{}, "netlify"],
  [{ "wrangler.toml": "" }, "cloudflare"],
  [{ CNAME: "blog.example" }, "github-pages"],
  [{ ".github/workflows/site.yml": "uses: actions/deploy-pages@v4" }, "github-pages"],
  [{ CNAME: "", "netlify.toml": "" }, "netlify"],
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

test("a theme's switch that would turn comments off is left alone", async () => {
  const single =
    '{{ if not .Site.Params.disableComments }}{{ partial "comments.html" . }}{{ end }}';
  const { site, stdout } = await init({ "hugo.yml": "theme: sample\n", ...hugoTheme(single) });
  expect([site.read("hugo.yml"), stdout]).toEqual([
    "theme: sample\n",
    expect.stringContaining("not .Site.Params.disableComments"),
  ]);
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
  expect(site.json("postbag.config.json")).toEqual({ endpoint: "https://comments.example" });
});
