import { inject, test } from "vitest";
import { ROOT } from "../support/folders.js";
import { bareSite, publishOnDev, publishOnNetlify, SLOW } from "./support/bare-site.js";
import { withNode } from "./support/other-node.js";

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
