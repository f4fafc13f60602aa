import { zipFunctions } from "@netlify/zip-it-and-ship-it";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { deploy, TOKEN } from "../support/deployment.js";
import { LAYOUT, post } from "../support/eleventy-site.js";
import { Folder, ROOT } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

const SOURCES = {
  async "npm pack's tarball"() {
    const folder = new Folder();
    const name = (await folder.must("npm", ["pack", "--silent", ROOT])).trim().split("\n").at(-1);
    return `${folder.path}/${name}`;
  },
  "a git URL": async () => `git+file://${ROOT}`,
};

const TYPED_USE = `import postbag, { type PostbagOptions } from "postbag/eleventy";
import approve from "postbag/functions/comment-approve";
export const reply: Promise<Response> = approve(new Request("https://example.org"));
export const plugin: (config: never, options: PostbagOptions) => void = postbag;
// @ts-expect-error There is no such option.
export const options: PostbagOptions = { colour: "red" };`;

test.each(Object.keys(SOURCES))(
  "installed from %s, it runs the main loop in a bare Eleventy site",
  { timeout: 900_000 },
  async (source) => {
    const site = new Folder({
      "package.json": { name: "sample-site", private: true },
      "_includes/post.njk": LAYOUT,
      "posts/kites.md": post("Kites", "layout: post.njk"),
    });
    const installed = (name) => existsSync(`${site.path}/node_modules/${name}`);
    await site.must("npm", ["install", await SOURCES[source]()]);
    expect(
      ["vitest", "esbuild", "playwright-core", "@11ty/eleventy", "postbag/test"].filter(installed),
    ).toEqual([]);
    await site.must("npm", ["install", "@11ty/eleventy@3"]);
    await site.must("npx", ["--no-install", "postbag", "init", "--yes"]);

    const cli = `${site.path}/node_modules/.bin/postbag`;
    const host = await startLocal(["dev"], {
      cli,
      cwd: site.path,
      env: { XDG_STATE_HOME: new Folder().path },
    });
    await host.publish("/posts/kites/");

    // As on Netlify: the site's own build, and its functions as the bundler packs them.
    const app = await deploy();
    await site.must("npx", ["@11ty/eleventy"]);
    app.site.files = site.files("_site");
    const packed = new Folder();
    await zipFunctions(`${site.path}/netlify/functions`, packed.path, {
      archiveFormat: "none",
      basePath: site.path,
    });
    await packed.callPacked(
      "submission-created",
      app.url,
      JSON.stringify({ payload: app.accept() }),
    );
    await packed.callPacked(
      "comment-approve",
      `${app.url}/postbag/approve`,
      `id=${app.waiting()[0]}&token=${TOKEN}`,
    );
    expect([app.mails.length, app.github.comments().length, app.api.purged.length]).toEqual([
      1, 1, 1,
    ]);

    const flags = "--noEmit --strict --skipLibCheck --module nodenext use.mts".split(" ");
    await site.write({ "use.mts": TYPED_USE }).must(`${ROOT}/node_modules/.bin/tsc`, flags);
  },
);
