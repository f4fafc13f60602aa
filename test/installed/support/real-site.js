import { expect, inject } from "vitest";
import { follow } from "../../support/browser/pages.js";
import { Folder } from "../../support/folders.js";
import { startLocal } from "../../support/local-host.js";

export const SLOW = 900_000;

/** Installs, runs init and starts dev, as docs/install.md says. */
export async function setUp(files, packages = [], flags = []) {
  const site = new Folder({ "package.json": { name: "sample-site", type: "module" }, ...files });
  await site.must("cp", [inject("tarball"), "."]);
  await site.must("npm", ["install", `./${inject("tarball").split("/").at(-1)}`, ...packages]);
  await site.must("npx", ["--no-install", "postbag", "init", "--yes", ...flags]);
  const cli = `${site.path}/node_modules/postbag/dist/cli/postbag.js`;
  const env = {
    XDG_STATE_HOME: new Folder().path,
    ASTRO_TELEMETRY_DISABLED: "1",
    NUXT_TELEMETRY_DISABLED: "1",
  };
  return startLocal(["dev"], { cli, cwd: site.path, env });
}

/** Opens the post, and gives the page. Nothing that it asks for may be missing or elsewhere. */
export async function open(phone, host, path) {
  const page = await phone();
  const strays = [];
  page.on("request", (request) => request.url().startsWith("http:") || strays.push(request.url()));
  page.on(
    "response",
    (reply) => reply.status() < 400 || reply.url().endsWith(".ico") || strays.push(reply.url()),
  );
  await page.goto(host.url + path, { waitUntil: "networkidle" });
  expect(strays).toEqual([]);
  return page;
}

/** Approves the newest comment from the inbox. */
export async function approve(page, host, path) {
  await page.goto(`${host.url}/postbag/inbox`);
  await follow(page, "Moderate this comment");
  await page.getByLabel("Token").fill(host.token);
  await page.getByText("Edit the comment").tap();
  await page.locator("[name=comment]").fill("A *published* sample");
  await follow(page, "Approve");
  await expect.poll(() => host.text(path)).toContain("A <em>published</em> sample");
  await follow(page, "See it on the post");
  await page.locator(".postbag-comment:target").waitFor();
}
