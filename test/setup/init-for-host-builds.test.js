import { load } from "js-yaml";
import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { parse } from "smol-toml";
import { describe, expect, test } from "vitest";
import { postPage } from "../support/sites/built-blog.js";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

/* What init does so that a site which builds here also builds on its host. */

const TOOLS = {
  hugo: "hugo v0.140.2-aae02ca+extended linux/amd64",
  pnpm: "9.15.4",
  jekyll: "jekyll 4.2.2",
};
const HUGO = { "hugo.toml": "" };
const JEKYLL = { "_config.yml": "theme: minima\nplugins:\n  - jekyll-feed\n" };

async function init(host, files, moreTools) {
  const site = files instanceof Folder ? files : new Folder(files);
  const tools = new Folder();
  for (const [name, version] of Object.entries({ ...TOOLS, ...moreTools })) {
    tools.write({ [name]: `#!/bin/sh\necho '${version}'\n` });
    chmodSync(`${tools.path}/${name}`, 0o755);
  }
  const env = { PATH: tools.path + delimiter + process.env.PATH };
  const { stdout } = await site.postbag(["init", "--yes", "--host", host], { env });
  const steps = () => load(site.read(".github/workflows/pages.yml")).jobs.deploy.steps;
  const step = (name) => steps().find(({ uses, run }) => (uses ?? run).includes(name));
  return { site, stdout, steps, step };
}

describe("files that the host needs", () => {
  const FILES = {
    ...HUGO,
    ".gitignore": "node_modules\npackage-lock.json\n*.tgz\n.nvmrc",
    "package.json": {},
    "package-lock.json": {},
    "postbag-0.1.0-abc.tgz": "",
  };

  test.each([true, false])(
    "get past .gitignore (in a repository already: %s)",
    async (isRepository) => {
      const site = new Folder(FILES);
      if (isRepository) await site.commit();
      expect((await init("netlify", site)).stdout).toContain("Git ignored package-lock.json");
      await site.commit();
      expect((await site.git("ls-files")).split("\n")).toEqual(
        expect.arrayContaining(["package-lock.json", "postbag-0.1.0-abc.tgz", ".nvmrc"]),
      );
      expect((await init("netlify", site)).stdout).toContain("No file needs to change");
    },
  );

  test("node_modules is ignored, though a comment in .gitignore names it", async () => {
    const { site } = await init("netlify", { ...HUGO, ".gitignore": "# No node_modules yet\n" });
    expect(site.read(".gitignore")).toContain("\nnode_modules/\n");
  });

  test("with no lock file, the workflow does not run npm ci", async () => {
    expect((await init("github-pages", HUGO)).step("npm ").run).toBe("npm install");
  });
});

describe("the workflow for GitHub Pages", () => {
  test("has current actions, and keeps .well-known", async () => {
    const { step } = await init("github-pages", HUGO);
    expect(step("configure-pages").uses).toBe("actions/configure-pages@v6");
    expect(step("deploy-pages").uses).toBe("actions/deploy-pages@v5");
    expect(step("upload-pages-artifact@v5").with["include-hidden-files"]).toBe(true);
  });

  test.each([
    { Gemfile: 'gem "github-pages"', "Gemfile.lock": "GEM\n  specs:\n    github-pages (227)\n" },
    { Gemfile: 'gem "github-pages", "~> 214", group: :jekyll_plugins' },
  ])("builds %j with GitHub's own Jekyll", async (files) => {
    const { step } = await init("github-pages", { ...JEKYLL, ...files });
    expect(step("jekyll-build-pages")).toBeDefined();
    expect(step("setup-ruby")).toBeUndefined();
  });

  test("takes the site's Ruby", async () => {
    const files = { ...JEKYLL, Gemfile: 'gem "github-pages", "~> 232"', ".ruby-version": "3.1.4" };
    expect((await init("github-pages", files)).step("setup-ruby").with["ruby-version"]).toBe(
      ".ruby-version",
    );
  });

  test("puts the owner's pnpm on PATH", async () => {
    const { site, step } = await init("github-pages", {
      ...HUGO,
      "package.json": { private: true },
      "pnpm-lock.yaml": "",
    });
    expect(site.json("package.json")).toEqual({ packageManager: "pnpm@9.15.4", private: true });
    expect(step("pnpm/action-setup").with).toEqual({ package_json_file: "package.json" });
  });

  test.each(["uses: peaceiris/actions-gh-pages@v4", "run: mkdocs gh-deploy --force"])(
    "is not written beside one with “%s”, whose source must stay",
    async (line) => {
      const { site, stdout } = await init("github-pages", {
        ...HUGO,
        ".github/workflows/own.yml": line,
      });
      expect(stdout).toMatch(
        /leave the source under Settings → Pages as it is[^]*postbag bake public/,
      );
      expect(site.files(".github").size).toBe(1);
    },
  );

  test("is written beside one that only leaves gh-pages out", async () => {
    const lint = "on:\n  push:\n    branches-ignore:\n      - gh-pages\n";
    const { step } = await init("github-pages", { ...HUGO, ".github/workflows/lint.yml": lint });
    expect(step("deploy-pages")).toBeDefined();
  });

  test("that an earlier init wrote is said to drop dot files", async () => {
    const earlier =
      "name: Build, bake and deploy\nuses: actions/upload-pages-artifact@v4\nuses: actions/deploy-pages@v4";
    const { stdout } = await init("github-pages", {
      ...HUGO,
      ".github/workflows/pages.yml": earlier,
    });
    expect(stdout).toMatch(/leaves out .well-known.*Delete it and run init again/);
  });
});

describe("the owner's Hugo", () => {
  test("is on GitHub Pages, with Dart Sass", async () => {
    const { step } = await init("github-pages", HUGO);
    expect(step("actions-hugo").with["hugo-version"]).toBe("0.140.2");
    expect(step("dart-sass")).toBeDefined();
  });

  test.each(["", '[build.environment]\r\nTZ = "UTC"\r\n'])(
    "is on Netlify, from %j",
    async (toml) => {
      const { site } = await init("netlify", { ...HUGO, "netlify.toml": toml });
      expect(parse(site.read("netlify.toml")).build.environment.HUGO_VERSION).toBe("0.140.2");
    },
  );

  test("does not replace the one that netlify.toml names", async () => {
    const toml = '[context.production.environment]\nHUGO_VERSION = "0.99.1"\n';
    const { site, stdout } = await init("netlify", { ...HUGO, "netlify.toml": toml });
    expect(stdout).toContain("asks for Hugo 0.99.1, and you have 0.140.2");
    expect(site.read("netlify.toml")).not.toContain("0.140.2");
  });

  test("is named for Cloudflare's dashboard", async () => {
    expect((await init("cloudflare", HUGO)).stdout).toContain("HUGO_VERSION=extended_0.140.2");
  });

  test.each(["netlify", "cloudflare", "vercel"])(
    "is told how to get Dart Sass on %s",
    async (host) => {
      const theme = {
        "themes/sample/layouts/head.html": '{{ $options := dict "transpiler" "dartsass" }}',
      };
      expect((await init(host, { ...HUGO, ...theme })).stdout).toContain(
        "npm install sass-embedded",
      );
    },
  );
});

describe("Jekyll", () => {
  test.each([
    ["netlify", "netlify.toml"],
    ["cloudflare", "wrangler.jsonc"],
    ["vercel", "vercel.json"],
  ])("with no Gemfile gets one on %s", async (host, config) => {
    const { site } = await init(host, JEKYLL);
    expect(site.read("Gemfile")).toContain(
      'gem "jekyll", "~> 4.2.2"\ngem "minima"\ngem "jekyll-feed"\n',
    );
    expect(site.read(config)).toContain("bundle exec jekyll build");
  });

  test("with a lock file from a Mac is told to add Linux", async () => {
    const files = {
      ...JEKYLL,
      Gemfile: "",
      "Gemfile.lock": "PLATFORMS\n  arm64-darwin-23\n\nRUBY VERSION\n   ruby 3.3.0\n",
    };
    expect((await init("github-pages", files)).stdout).toContain("--add-platform x86_64-linux");
  });
});

test.each([{}, { "wrangler.jsonc": '{\n  // Mine\n  "name": "Postbag"\n}\n' }])(
  "the Worker's logs are on, from %j",
  async (files) => {
    const { site } = await init("github-pages", { ...HUGO, ...files });
    const config = JSON.parse(site.read("wrangler.jsonc").replace("// Mine", ""));
    expect(config.observability.enabled).toBe(true);
  },
);

describe("Vercel", () => {
  test("gets the Worker, the build step and the headers, and no workflow", async () => {
    const { site } = await init("vercel", {
      ...HUGO,
      "vercel.json": { cleanUrls: true, buildCommand: "hugo --gc" },
    });
    expect(site.json("vercel.json")).toEqual({
      cleanUrls: true,
      buildCommand: "hugo --gc && npx --no-install postbag bake public",
      outputDirectory: "public",
      build: { env: { HUGO_VERSION: "0.140.2" } },
      headers: [
        {
          source: "/postbag/assets/(.*)",
          headers: [{ key: "Cache-Control", value: "public, max-age=31536000, immutable" }],
        },
      ],
    });
    expect(
      [...site.files().keys()].filter((name) => /worker|workflows|netlify/.test(name)),
    ).toEqual(["/postbag-worker.js"]);
  });

  test("dev builds as it does", async () => {
    const config = {
      buildCommand: "mkdir -p web/posts && cp kites.html web/posts/",
      outputDirectory: "web",
    };
    const { site } = await init("vercel", {
      "vercel.json": config,
      "kites.html": postPage("Kites"),
    });
    const host = await startLocal(["dev"], {
      cwd: site.linkPostbag().path,
      env: { XDG_STATE_HOME: new Folder().path },
    });
    await host.publish("/posts/kites.html");
  });

  test("if another host is named later, init says what to take out", async () => {
    const { site } = await init("vercel", HUGO);
    expect((await init("netlify", site)).stdout).toMatch(/set up for vercel.*take "endpoint" out/);
  });

  test("a broken vercel.json is named, and nothing is written", async () => {
    const site = new Folder({ ...HUGO, "vercel.json": "{" });
    expect((await site.postbag(["init", "--yes"])).stderr).toContain("vercel.json cannot be used");
    expect(site.files().size).toBe(2);
  });
});

test("a Pages workflow that waits for a branch that has been renamed is named by init and by doctor", async () => {
  const site = await new Folder({ "hugo.toml": "" }).commit();
  await site.git("branch", "--move", "master");
  const fault = "deploys the branch master, but comments are committed to main";
  expect((await site.postbag(["init", "--yes", "--host", "github-pages"])).stdout).not.toContain(
    "but comments",
  );
  await site.git("branch", "--move", "main");
  expect((await site.postbag(["init", "--yes"])).stdout).toContain(fault);
  expect((await site.postbag(["doctor"])).stdout).toContain(fault);
});

describe("a generator that the host lacks", () => {
  const ZOLA = { "config.toml": 'base_url = "https://example.org"' };
  const download = (version, libc) =>
    `v${version}/zola-v${version}-x86_64-unknown-linux-${libc}.tar.gz`;

  test("Zola 0.19 is pinned on Vercel", async () => {
    const { site } = await init("vercel", ZOLA, { zola: "zola 0.19.2" });
    expect(site.json("vercel.json").build.env).toEqual({ ZOLA_VERSION: "0.19.2" });
  });

  test.each(["0.20.0", "1.0.0"])(
    "Zola %s is not, and init gives the line that fetches a build that runs there",
    async (version) => {
      const { site, stdout } = await init("vercel", ZOLA, { zola: `zola ${version}` });
      expect(site.json("vercel.json").build).toBeUndefined();
      const line = JSON.parse(`{${/"installCommand": .*/.exec(stdout)[0]}}`);
      expect(line.installCommand).toMatch(/^npm install && curl /);
      expect(line.installCommand).toContain(download(version, "musl"));
    },
  );

  test.each([
    ["0.19.2", "gnu"],
    ["0.21.0", "musl"],
  ])("on Cloudflare, init gives the command that fetches Zola %s", async (version, libc) => {
    const { stdout } = await init("cloudflare", ZOLA, { zola: `zola ${version}` });
    expect(stdout).toContain(download(version, libc));
  });

  test.each(["netlify", "vercel", "cloudflare"])(
    "on %s, Quarto is warned of, with the line to add, and so is the site's own workflow",
    async (host) => {
      const files = {
        "_quarto.yml": "",
        ".github/workflows/site.yml": "- uses: quarto-dev/quarto-actions/render@v2",
      };
      const { stdout } = await init(host, files, { quarto: "1.9.38" });
      expect(stdout).toMatch(/have no Quarto.*requirements.txt:\s+quarto-cli==1.9.38/);
      expect(stdout).toMatch(/site.yml uses Quarto too[^]*npx --no-install postbag bake _site/);
    },
  );

  test("a generator's name in a description is not taken for a requirement", async () => {
    const files = { "_quarto.yml": "", "pyproject.toml": 'description = "My Quarto blog"' };
    expect((await init("netlify", files)).stdout).toContain("have no Quarto");
  });

  test("MkDocs is warned of, unless the site names it already", async () => {
    expect((await init("netlify", { "mkdocs.yml": "" })).stdout).toContain("have no MkDocs");
    const declared = { "mkdocs.yml": "", "requirements.txt": "mkdocs-material" };
    expect((await init("netlify", declared)).stdout).not.toContain("have no MkDocs");
  });
});
