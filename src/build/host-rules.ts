import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readIfThere } from "../base/files.ts";

/* What a build does differently on Cloudflare and Netlify. It is not told its host, so this file detects it. */

export const WRANGLER_CONFIGS = ["wrangler.jsonc", "wrangler.json", "wrangler.toml"];

/** The most static files that a Worker may have on Cloudflare's free plan. */
const MAX_ASSETS = 20_000;

/** Whether Cloudflare will serve what is built in this folder. */
function isForCloudflare(): boolean {
  const servesFiles = WRANGLER_CONFIGS.some((file) => readIfThere(file)?.includes("ASSETS"));
  return process.env.NETLIFY !== "true" && (servesFiles || process.env.CF_PAGES === "1");
}

/**
 * Returns the `_headers` line that unsets a header on Cloudflare, which otherwise joins the values of all
 * matching rules. Returns "" elsewhere, since Netlify does not know this line.
 */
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

/** On Netlify, warns if a site under the sub-path `base` has no redirect rule for it in any of `folders`. */
export function subPathWarnings(base: string, folders: string[]): string[] {
  if (!base || process.env.NETLIFY !== "true") return [];
  const names = ["netlify.toml", "_redirects"];
  const files = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  const hasRule = files.some((file) => readIfThere(file)?.includes(`${base}/*`));
  return hasRule ? [] : [subPathAdvice(base)];
}

/** Warns at 90% of Cloudflare's limit on files, since a site that has too many cannot be deployed. */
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
