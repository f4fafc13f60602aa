import { zipFunctions } from "@netlify/zip-it-and-ship-it";
import { existsSync, readFileSync } from "node:fs";
import { expect, inject, test } from "vitest";
import { deploy, TOKEN } from "../support/deployment.js";
import { LAYOUT, post } from "../support/sites/eleventy-site.js";
import { Folder, ROOT } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";
import { withNode } from "./support/other-node.js";

const TYPED_USE = `import postbag, { type PostbagOptions } from "postbag/eleventy";
import approve from "postbag/functions/comment-approve";
export const reply: Promise<Response> = approve(new Request("https://example.org"));
export const plugin: (config: never, options: PostbagOptions) => void = postbag;
// @ts-expect-error There is no such option.
export const options: PostbagOptions = { colour: "red" };`;

const bareSite = (files) =>
  new Folder({
    "package.json": { name: "sample-site", private: true },
    "_includes/post.njk": LAYOUT,
    "posts/kites.md": post("Kites", "layout: post.njk"),
    ...files,
  });

async function publishOnDev(site) {
  const cli = `${site.path}/node_modules/postbag/dist/cli/postbag.js`;
  const env = { XDG_STATE_HOME: new Folder().path };
  await (await startLocal(["dev"], { cli, cwd: site.path, env })).publish("/posts/kites/");
}

/** As on Netlify: the site's own build, and its functions as the bundler packs them. */
async function publishOnNetlify(site) {
  const app = await deploy();
  await site.must("node_modules/.bin/eleventy", []);
  app.site.files = site.files("_site");
  const packed = new Folder();
  await zipFunctions(`${site.path}/netlify/functions`, packed.path, {
    archiveFormat: "none",
    basePath: site.path,
  });
  await packed.callPacked("submission-created", app.url, JSON.stringify({ payload: app.accept() }));
  const form = `id=${app.waiting()[0]}&token=${TOKEN}`;
  await packed.callPacked("comment-approve", `${app.url}/postbag/approve`, form);
  expect(app.mails).toHaveLength(1);
  expect(app.github.comments()).toHaveLength(1);
  expect(app.api.purged).toHaveLength(2);
}

const SLOW = { timeout: 900_000 };

test(
  "the tarball alone takes 42 MB at most, and has the licences of what it bundles",
  SLOW,
  async () => {
    const site = bareSite();
    await site.must("npm", ["install", inject("tarball")]);
    const size = await site.must("du", ["-sm", "--apparent-size", "node_modules"]);
    console.info(`Installed size: ${Number.parseInt(size)} MB`);
    expect(Number.parseInt(size)).toBeLessThanOrEqual(42);
    const unwanted = [
      "vitest",
      "esbuild",
      "playwright-core",
      "@11ty",
      "@opentelemetry",
      "postbag/test",
    ];
    expect(unwanted.filter((name) => existsSync(`${site.path}/node_modules/${name}`))).toEqual([]);
    expect(site.read("node_modules/postbag/dist/LICENSES.txt")).toMatch(
      /== @netlify\/blobs[^]*Permission is hereby granted/,
    );

    const flags = "--noEmit --strict --skipLibCheck --module nodenext use.mts".split(" ");
    await site.write({ "use.mts": TYPED_USE }).must(`${ROOT}/node_modules/.bin/tsc`, flags);
  },
);

test.each([
  ["npx --yes npm@10 install", "tarball"],
  ["npm install", "git"],
  ["npm install --legacy-peer-deps", "tarball"],
  ["npx --yes npm@12 install", "tarball"],
  ["npx --yes npm@12 install", "git"],
  ["npx --yes pnpm@10 add", "tarball"],
  ["npx --yes yarn@1 add --ignore-engines", "tarball"],
])("after %s of the %s, a bare Eleventy site runs the main loop", SLOW, async (line, source) => {
  const site = bareSite(source === "git" ? { ".npmrc": "allow-git=root\n" } : {});
  const [command, ...args] = line.split(" ");
  const env = line.includes("npm@12") ? withNode(24) : {};
  const postbag = source === "git" ? `git+file://${ROOT}` : inject("tarball");
  await site.must(command, [...args, postbag, "@11ty/eleventy@3"], { env });
  if (line.includes("npm@12")) await site.must(command, [...args.slice(0, -1), "ci"], { env });
  await site.must("npx", ["--no-install", "postbag", "init", "--yes"]);
  await publishOnDev(site);
  await publishOnNetlify(site);
});

test("Node.js 18 and Eleventy 2 each get a sentence with the remedy", SLOW, async () => {
  const site = bareSite({
    ".eleventy.js":
      'module.exports = (config) => { config.addPlugin(require("postbag/eleventy").default); };',
  });
  await site.must("npm", ["install", "--legacy-peer-deps", inject("tarball"), "@11ty/eleventy@2"]);
  expect((await site.run("node_modules/.bin/eleventy", [])).output).toContain("needs Eleventy 3");

  const env = withNode(18);
  for (const args of [
    ["node_modules/postbag/dist/cli/postbag.js", "bake", "."],
    ["--eval", 'import("postbag/eleventy").then((plugin) => plugin.default({}))'],
    ["--eval", 'import("postbag/functions/comment-approve").then((module) => module.default())'],
  ]) {
    expect((await site.run("node", args, { env })).stderr).toContain("Postbag needs Node.js 20.19");
  }
});

test("the files that the first release's init wrote work unchanged", SLOW, async () => {
  const site = bareSite(JSON.parse(readFileSync(`${ROOT}/test/installed/first-init.json`, "utf8")));
  await site.must("npm", ["install", inject("tarball"), "@11ty/eleventy@3"]);
  await publishOnNetlify(site);
});
