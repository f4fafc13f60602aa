import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readIfThere } from "../base/files.ts";

/* A build cannot be handed its host, so this file alone in the folder knows any by name. */

export const WRANGLER_CONFIGS = ["wrangler.jsonc", "wrangler.json", "wrangler.toml"];

/** Of a Worker, on Cloudflare's free plan. */
const MAX_ASSETS = 20_000;

/** Whether Cloudflare will serve what is built in this folder. */
function isForCloudflare(): boolean {
  const servesFiles = WRANGLER_CONFIGS.some((file) => readIfThere(file)?.includes("ASSETS"));
  return process.env.NETLIFY !== "true" && (servesFiles || process.env.CF_PAGES === "1");
}

/** Cloudflare adds up the values of all rules in `_headers` that match. Netlify does not know this line. */
export function lineToOverride(header: string): string {
  return isForCloudflare() ? `  ! ${header}\n` : "";
}

export function subPathAdvice(base: string): string {
  return (
    `The site is under ${base}/, but Netlify runs Postbag's functions at /postbag/. Publish the ` +
    `generator's output folder itself, not a folder around it, and add this to netlify.toml:\n\n` +
    `[[redirects]]\n  from = "${base}/*"\n  to = "/:splat"\n  status = 200`
  );
}

/** For a build that runs on Netlify, unless the site has the rule already. */
export function subPathWarnings(base: string, folders: string[]): string[] {
  if (!base || process.env.NETLIFY !== "true") return [];
  const files = folders.flatMap((folder) =>
    ["netlify.toml", "_redirects"].map((name) => join(folder, name)),
  );
  return files.some((file) => readIfThere(file)?.includes(`${base}/*`))
    ? []
    : [subPathAdvice(base)];
}

/** Comes in good time, since a site that has too many files cannot be deployed. */
export function fileCountWarnings(output: string): string[] {
  if (!isForCloudflare()) return [];
  const entries = readdirSync(output, { recursive: true, withFileTypes: true });
  const count = entries.filter((entry) => entry.isFile()).length;
  if (count < 0.9 * MAX_ASSETS) return [];
  return [
    `The site has ${count.toLocaleString("en")} files, and Cloudflare's free plan takes ` +
      `${MAX_ASSETS.toLocaleString("en")}. Postbag adds one for each post, or two with the option ` +
      `postFeeds. Past that, the site needs a paid plan or another host.`,
  ];
}
