import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { Folder } from "../support/folders.js";
import { program } from "./support/programs.js";

const HUGO = { "hugo.toml": "" };
const JEKYLL = { "_config.yml": "theme: minima\n" };
const withPackage = (name, more) => ({
  "package.json": { devDependencies: { [name]: "3" }, ...more },
});
const gems = (version) => ({
  ...JEKYLL,
  Gemfile: 'gem "github-pages"\n',
  "Gemfile.lock": `GEM\n  specs:\n    github-pages (${version})\n\nPLATFORMS\n  ruby\n`,
});

/** A site for each way in which `init` can write a workflow, and a word that only that way has. */
const SITES = {
  Eleventy: [withPackage("@11ty/eleventy"), "--pathprefix"],
  "a build script": [withPackage("astro", { scripts: { build: "astro build" } }), "npm run build"],
  Astro: [withPackage("astro"), "--base "],
  Docusaurus: [withPackage("@docusaurus/core"), "docusaurus build"],
  Hexo: [withPackage("hexo"), "hexo generate"],
  Hugo: [HUGO, "actions-hugo"],
  "Jekyll with no Gemfile": [JEKYLL, "jekyll-build-pages"],
  "Jekyll with an old github-pages gem": [gems(219), "jekyll-build-pages"],
  "Jekyll with Bundler": [gems(232), "setup-ruby"],
  "Jekyll with a Ruby of its own": [{ ...gems(232), ".ruby-version": "3.2.2" }, ".ruby-version"],
  MkDocs: [{ "mkdocs.yml": "" }, "mkdocs-material"],
  "MkDocs with requirements": [
    { "mkdocs.yml": "", "requirements.txt": "mkdocs" },
    "-r requirements.txt",
  ],
  Pelican: [{ "pelicanconf.py": "" }, "pelican[markdown]"],
  Quarto: [{ "_quarto.yml": "" }, "quarto-actions"],
  Zola: [{ "config.toml": 'base_url = "https://example.org"' }, "zola@0.21.0"],
  "hand-written pages": [{ "index.html": "" }, "--from ."],
  pnpm: [{ ...HUGO, "package.json": {}, "pnpm-lock.yaml": "" }, "pnpm/action-setup"],
  Yarn: [{ ...HUGO, "package.json": {}, "yarn.lock": "" }, "corepack"],
  "a site in a folder": [{ "my blog/hugo.toml": "" }, "working-directory", "my blog"],
};

async function lint(files, cwd) {
  const tools = new Folder({
    zola: "#!/bin/sh\necho zola 0.21.0\n",
    pnpm: "#!/bin/sh\necho 9.15.4\n",
  });
  for (const name of ["zola", "pnpm"]) chmodSync(`${tools.path}/${name}`, 0o755);
  const site = await new Folder(files).commit();
  const env = { PATH: tools.path + delimiter + process.env.PATH };
  await site.postbag(["init", "--yes", "--host", "github-pages"], { env, cwd });
  return { site, ...(await site.run(program("actionlint"), [])) };
}

test.each(Object.entries(SITES))("the workflow for %s passes", async (_, [files, word, cwd]) => {
  const { site, code, output } = await lint(files, cwd);
  expect(site.read(".github/workflows/pages.yml")).toContain(word);
  expect(output).toBe("");
  expect(code).toBe(0);
});
