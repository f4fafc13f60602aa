import { existsSync } from "node:fs";
import { NETLIFY } from "../../../netlify/lib/host.ts";
import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import type { HostSetup } from "../host-interface.ts";
import { readNetlifyToml } from "./netlify-toml.ts";

/** How to recognise and set up a site on Netlify, where Postbag runs in the site's own functions. */
export const NETLIFY_SETUP: HostSetup = {
  name: "netlify",
  runtime: NETLIFY,
  readSettings: readNetlifySettings,
  files: ["netlify", "netlify.toml"],
  accountVariable: "NETLIFY_AUTH_TOKEN",
  adviceOnGitea: "To deploy the site yourself, run: npx postbag init --host github-pages",
  detect: {
    inUse: () => existsSync("netlify/functions"),
    configured: () => readNetlifyToml(".") !== undefined,
  },
  recipeIn(folder) {
    const { command, publish, environment } = readNetlifyToml(folder)?.build ?? {};
    return { build: command, output: publish, environment };
  },
  loadPlanner: () => import("./plan.ts"),
  loadConnector: () => import("./connect.ts"),
};
