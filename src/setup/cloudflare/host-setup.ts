import { existsSync } from "node:fs";
import { join } from "node:path";
import { CLOUDFLARE, readWorkerSettings } from "../../hosts/worker/hosts.ts";
import type { HostSetup } from "../host-interface.ts";
import * as wrangler from "../worker/wrangler-config.ts";

/** How to recognise and set up a site on Cloudflare, where one Worker serves the site and runs Postbag. */
export const CLOUDFLARE_SETUP: HostSetup = {
  name: "cloudflare",
  runtime: CLOUDFLARE,
  readSettings: (environment) => readWorkerSettings(environment, CLOUDFLARE),
  files: [wrangler.WRANGLER_FILE, wrangler.WORKER_FILE],
  adviceOnGitea: "Have each push run: npx wrangler deploy",
  detect: {
    setUpByInit: () => wrangler.isPostbagWorker() && !wrangler.isWorkerBesideSite(),
    configured: () => wrangler.findWranglerConfig() !== undefined,
  },
  recipeIn: (folder) =>
    existsSync(join(folder, wrangler.WORKER_FILE)) ? wrangler.recipeInWrangler(folder) : undefined,
  loadPlanner: () => import("./plan.ts"),
  loadConnector: () => import("./connect.ts"),
};
