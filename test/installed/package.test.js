import { existsSync, readFileSync } from "node:fs";
import { expect, inject, test } from "vitest";
import { ROOT } from "../support/folders.js";
import { bareSite, publishOnNetlify, SLOW } from "./support/bare-site.js";
import { withNode } from "./support/other-node.js";

const TYPED_USE = `import postbag, { type PostbagOptions } from "postbag/eleventy";
import approve from "postbag/functions/comment-approve";
import worker, { Postbag } from "postbag/cloudflare";
export const parts = [worker.fetch, Postbag.prototype.upkeep];
export const reply: Promise<Response> = approve(new Request("https://example.org"));
export const plugin: (config: never, options: PostbagOptions) => void = postbag;
// @ts-expect-error There is no such option.
export const options: PostbagOptions = { colour: "red" };`;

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

test("Node.js 18 and Eleventy 2 each get a sentence with the remedy", SLOW, async () => {
  const site = bareSite({
    ".eleventy.js":
      'module.exports = (config) => { config.addPlugin(require("postbag/eleventy").default); };',
  });
  await site.must("npm", ["install", inject("tarball"), "@11ty/eleventy@2"]);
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
