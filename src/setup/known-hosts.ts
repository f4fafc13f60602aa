import { OPTIONS_FILE } from "../build/options-file.ts";
import { CLOUDFLARE_SETUP } from "./cloudflare/host-setup.ts";
import { findRemote, type Remote } from "./git-remote.ts";
import { GITHUB_PAGES_SETUP } from "./github-pages/host-setup.ts";
import { EVIDENCE, type HostSetup } from "./host-interface.ts";
import { NETLIFY_SETUP } from "./netlify/host-setup.ts";
import { PACKAGE_FILES } from "./node-tools.ts";
import { VERCEL_SETUP } from "./vercel/host-setup.ts";
import { isWorkerBesideOwnDeploys } from "./worker/wrangler-config.ts";

export const DEFAULT_HOST = NETLIFY_SETUP;

/** The hosts that Postbag can set up. If a site has equally strong signs of two hosts, the earlier wins. */
export const HOSTS = [DEFAULT_HOST, CLOUDFLARE_SETUP, GITHUB_PAGES_SETUP, VERCEL_SETUP];

/** Returns the host with that name, or else the host that the files in the current folder suggest. */
export function findHost(name?: string, { isOnGitea = false } = {}): HostSetup {
  const named = HOSTS.find((host) => host.name === name);
  if (named) return named;
  for (const evidence of EVIDENCE) {
    const found = HOSTS.find(({ detect: signs }) => signs[evidence]?.());
    if (found) return found;
  }
  // The default host cannot build from Gitea or Forgejo. This one puts a Worker beside a site on any host.
  return isOnGitea ? GITHUB_PAGES_SETUP : DEFAULT_HOST;
}

/**
 * Finds the site's repository. A host that is named, or that the site has signs of, builds from GitHub, so a
 * remote there comes first. Otherwise `origin` does, and one on GitHub may be a mirror or a theme's.
 */
export function findSiteRemote(hostName?: string): Promise<Remote | undefined> {
  const isHostKnown = findHost(hostName) === findHost(hostName, { isOnGitea: true });
  return findRemote({ prefersGitHub: isHostKnown && !isWorkerBesideOwnDeploys() });
}

/** The files that Postbag brings into a site's folder, and that must stay out of the built site. */
export const UNPUBLISHED_FILES = [
  ...["node_modules", ...PACKAGE_FILES, "postbag-*.tgz", "_comments", OPTIONS_FILE],
  ...new Set(HOSTS.flatMap(({ files }) => files)),
];

/** Where the hosts' own tools keep their caches. */
export const TOOL_FOLDERS = [".netlify", ".wrangler"];
