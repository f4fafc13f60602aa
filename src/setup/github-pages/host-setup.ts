import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, repositoryRoot } from "../../base/files.ts";
import { GITHUB_PAGES, readWorkerSettings } from "../../hosts/worker/hosts.ts";
import type { HostSetup } from "../host-interface.ts";
import { isWorkerBesideSite, WORKER_FILE, WRANGLER_FILE } from "../worker/wrangler-config.ts";
import { branchFault, pagesWorkflow } from "./find-workflow.ts";

/** How to recognise and set up a site on GitHub Pages. Postbag runs in a Cloudflare Worker beside the site. */
export const GITHUB_PAGES_SETUP: HostSetup = {
  name: "github-pages",
  runtime: GITHUB_PAGES,
  readSettings: (environment) => readWorkerSettings(environment, GITHUB_PAGES),
  files: [WRANGLER_FILE, WORKER_FILE],
  detect: {
    setUpByInit: isWorkerBesideSite,
    configured: () => pagesWorkflow() !== undefined,
    hinted: () => existsSync("CNAME") || hasPagesGem() || isNamedForPages(),
  },
  findFault: branchFault,
  loadPlanner: () => import("./write-workflow.ts"),
  loadConnector: () => import("./connect.ts"),
};

function hasPagesGem(): boolean {
  return /^\s*gem ["']github-pages/m.test(readIfThere("Gemfile")?.toString() ?? "");
}

function isNamedForPages(): boolean {
  const gitConfig = join(repositoryRoot("."), ".git", "config");
  return existsSync(gitConfig) && readFileSync(gitConfig).includes(".github.io");
}
