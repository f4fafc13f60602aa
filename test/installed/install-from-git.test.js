import { test } from "vitest";
import { ROOT } from "../support/folders.js";
import { bareSite, installAndPublish, SLOW } from "./support/bare-site.js";

test.each(["npm install", "npx --yes npm@12 install"])(
  "after %s of git's last commit, a bare Eleventy site runs the main loop",
  SLOW,
  async (line) => {
    const site = bareSite({ ".npmrc": "allow-git=root\n" });
    await installAndPublish(site, line, `git+file://${ROOT}`);
  },
);
