import { zipFunctions } from "@netlify/zip-it-and-ship-it";
import { expect } from "vitest";
import { deploy, TOKEN } from "../../support/deployment.js";
import { Folder } from "../../support/folders.js";
import { startLocal } from "../../support/local-host.js";
import { LAYOUT, post } from "../../support/sites/eleventy-site.js";
import { withNode } from "./other-node.js";

export const SLOW = { timeout: 900_000 };

export const bareSite = (files) =>
  new Folder({
    "package.json": { name: "sample-site", private: true },
    "_includes/post.njk": LAYOUT,
    "posts/kites.md": post("Kites", "layout: post.njk"),
    ...files,
  });

export async function publishOnDev(site) {
  const cli = `${site.path}/node_modules/postbag/dist/cli/postbag.js`;
  const env = { XDG_STATE_HOME: new Folder().path };
  await (await startLocal(["dev"], { cli, cwd: site.path, env })).publish("/posts/kites/");
}

/** As on Netlify: the site's own build, and its functions as the bundler packs them. */
export async function publishOnNetlify(site) {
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

/** Installs Postbag and Eleventy with a package manager's command, and runs the main loop. */
export async function installAndPublish(site, line, postbag) {
  const [command, ...args] = line.split(" ");
  const isNpm12 = line.includes("npm@12");
  const env = isNpm12 ? withNode(24) : {};
  await site.must(command, [...args, postbag, "@11ty/eleventy@3"], { env });
  if (isNpm12) await site.must(command, [...args.slice(0, -1), "ci"], { env });
  await site.must("npx", ["--no-install", "postbag", "init", "--yes"]);
  await publishOnDev(site);
  await publishOnNetlify(site);
}
