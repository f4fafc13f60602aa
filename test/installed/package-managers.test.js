import { inject, test } from "vitest";
import { bareSite, installAndPublish, SLOW } from "./support/bare-site.js";

test.each([
  "npx --yes npm@10 install",
  "npm install --legacy-peer-deps",
  "npx --yes npm@12 install",
  "npx --yes pnpm@10 add",
  "npx --yes yarn@1 add --ignore-engines",
])("after %s of the tarball, a bare Eleventy site runs the main loop", SLOW, async (line) => {
  await installAndPublish(bareSite({}), line, inject("tarball"));
});
