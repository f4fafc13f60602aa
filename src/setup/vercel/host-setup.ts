import { existsSync } from "node:fs";
import { join } from "node:path";
import { readWorkerSettings, VERCEL } from "../../hosts/worker/hosts.ts";
import type { HostSetup } from "../host-interface.ts";
import { isWorkerBesideSite, WORKER_FILE, WRANGLER_FILE } from "../worker/wrangler-config.ts";
import { isWorkerBesideVercel, recipeInVercel, VERCEL_JSON } from "./vercel-json.ts";

/** How to recognise and set up a site on Vercel. Postbag runs in a Cloudflare Worker beside the site. */
export const VERCEL_SETUP: HostSetup = {
  name: "vercel",
  runtime: VERCEL,
  readSettings: (environment) => readWorkerSettings(environment, VERCEL),
  files: [WRANGLER_FILE, WORKER_FILE, VERCEL_JSON],
  adviceOnGitea: "Have each push run: npx vercel deploy --prod",
  detect: {
    namedByInit: () => isWorkerBesideSite() && isWorkerBesideVercel("."),
    inUse: () => existsSync(".vercel/project.json"),
    configured: () => existsSync(VERCEL_JSON) || existsSync(".vercel"),
  },
  recipeIn: (folder) =>
    existsSync(join(folder, WORKER_FILE)) && isWorkerBesideVercel(folder)
      ? recipeInVercel(folder)
      : undefined,
  loadPlanner: () => import("./plan.ts"),
  loadConnector: () => import("./connect.ts"),
};
