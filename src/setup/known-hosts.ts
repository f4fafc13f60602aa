import { OPTIONS_FILE } from "../build/options-file.ts";
import { CLOUDFLARE_SETUP } from "./cloudflare/host-setup.ts";
import { GITHUB_PAGES_SETUP } from "./github-pages/host-setup.ts";
import { EVIDENCE, type HostSetup } from "./host-interface.ts";
import { NETLIFY_SETUP } from "./netlify/host-setup.ts";
import { PACKAGE_FILES } from "./node-tools.ts";
import { VERCEL_SETUP } from "./vercel/host-setup.ts";

export const DEFAULT_HOST = NETLIFY_SETUP;

/** Of two with equally strong signs, the earlier is taken. */
export const HOSTS = [DEFAULT_HOST, CLOUDFLARE_SETUP, GITHUB_PAGES_SETUP, VERCEL_SETUP];

/** The host of that name, or else the one that the files in the current folder suggest. */
export function findHost(name?: string): HostSetup {
  const named = HOSTS.find((host) => host.name === name);
  if (named) return named;
  for (const evidence of EVIDENCE) {
    const found = HOSTS.find(({ signs }) => signs[evidence]?.());
    if (found) return found;
  }
  return DEFAULT_HOST;
}

/** What Postbag brings into a site's folder, and is not to be published. */
export const NOT_PAGES = [
  ...["node_modules", ...PACKAGE_FILES, "postbag-*.tgz", "_comments", OPTIONS_FILE],
  ...new Set(HOSTS.flatMap(({ files }) => files)),
];

/** Where the hosts' own tools keep their caches. */
export const TOOL_FOLDERS = [".netlify", ".wrangler"];
