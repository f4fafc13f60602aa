import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { subPathOf, withSubPath } from "../../base/addresses.ts";
import { readIfThere, readOptional, repositoryRoot } from "../../base/files.ts";
import { formatJson, parseJson, textOf } from "../../base/json.ts";
import { WRANGLER_CONFIGS } from "../../build/host-rules.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import { configuredUrl, ELEVENTY_CONFIGS } from "../generators/known-generators.ts";
import { withKey, withLines, type Plan } from "../plan.ts";

/* Reads and writes the Wrangler configuration, which describes the Cloudflare Worker that runs Postbag. */

export const WRANGLER = "wrangler.jsonc";
export const WORKER_FILE = "postbag-worker.js";
const WORKER_SOURCE = 'export { default, Postbag } from "postbag/cloudflare";\n';

export function findWranglerConfig(folder = "."): string | undefined {
  return WRANGLER_CONFIGS.map((name) => join(folder, name)).find((file) => existsSync(file));
}

/** Plans a Worker that also builds and serves the site. Cloudflare builds no branch without `previews`. */
export function planWorkerWithSite(plan: Plan, site: Recipe): void {
  const serving = { build: { command: site.build }, assets: assetsOf(site.output) };
  planWorker(plan, defaultName(), serving, { previews: {} });
}

export function planWorkerBeside(plan: Plan, upgradeKeys: object): void {
  planWorker(plan, `${defaultName()}-comments`, { cache: { enabled: true } }, upgradeKeys);
}

/** Names the Worker after the repository and the site's folder: many sites are in a folder called docs. */
function defaultName(): string {
  const name = relative(dirname(repositoryRoot(".")), ".")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-");
  return name.slice(0, 40).replace(/^-|-$/g, "") || "site";
}

/** Plans the Worker's files. `newKeys` go only into a new configuration, `upgradeKeys` also into an old one. */
function planWorker(plan: Plan, name: string, newKeys: object, upgradeKeys: object): void {
  // Without `observability`, each deploy turns logs off. A log of every request would keep moderation links.
  const upgrades = {
    observability: { enabled: true, logs: { invocation_logs: false } },
    ...upgradeKeys,
  };
  const config = {
    main: WORKER_FILE,
    compatibility_date: "2026-12-01",
    // The second flag lets a trial comment reach the Worker from outside, as a reader's comment does.
    compatibility_flags: ["nodejs_compat", "global_fetch_strictly_public"],
    durable_objects: { bindings: [{ name: "POSTBAG", class_name: "Postbag" }] },
    migrations: [{ tag: "postbag-1", new_sqlite_classes: ["Postbag"] }],
    triggers: { crons: ["17 * * * *"] },
    keep_vars: true,
    // The preview URL of an earlier version would share the live private store.
    preview_urls: false,
    ...newKeys,
    ...upgrades,
  };
  plan.create(WORKER_FILE, WORKER_SOURCE);
  plan.ignoredFolders.push(".wrangler");
  const existing = findWranglerConfig();
  if (!existing) plan.create(WRANGLER, formatJson({ name, ...config }));
  else if (!isPostbagWorker()) plan.ownerTasks.push(toMerge(existing, config));
  else {
    for (const [key, value] of Object.entries(upgrades)) {
      const change = (text: string): string | undefined =>
        existing.endsWith(".toml") && text.includes(key) ? text : withKey(text, key, value);
      plan.edit(existing, change, toMerge(existing, { [key]: value }));
    }
  }
}

function toMerge(file: string, keys: object): string {
  return withLines(`${file} is your own. Merge these into it:`, formatJson(keys));
}

export function planLeavingWorker(plan: Plan, oldHost: string, newHost: string): void {
  if (!existsSync(WORKER_FILE)) return;
  plan.ownerTasks.push(
    `This site was set up for ${oldHost}, which is still in force. To leave that, delete ${WRANGLER} and ${WORKER_FILE}, ` +
      `take "endpoint" out of ${OPTIONS_FILE} and Postbag's lines out of any vercel.json, and run init --host ${newHost} again.`,
  );
}

export function isPostbagWorker(): boolean {
  return readIfThere(findWranglerConfig() ?? WRANGLER)?.includes("Postbag") ?? false;
}

/** Whether `init` has set a Worker up for a site that another host serves. */
export function isWorkerBesideSite(): boolean {
  if (readIfThere(OPTIONS_FILE)?.includes('"endpoint"')) return true;
  return isPostbagWorker() && !readIfThere(findWranglerConfig() ?? WRANGLER)?.includes("ASSETS");
}

/** Reads the settings that the owner keeps as plain variables in the configuration, and not as secrets. */
export function variablesInWrangler(): Map<string, string> {
  const text = readOptional(findWranglerConfig() ?? WRANGLER, String) ?? "";
  const found = text
    .replace(/^\s*(\/\/|#).*/gm, "")
    .matchAll(/\b(URL|POSTBAG_\w+)"?\s*[:=]\s*"?([^"\n]*)/g);
  return new Map([...found].map(([, name = "", value = ""]) => [name, value]));
}

export function workerName(): string | undefined {
  const text = readOptional(findWranglerConfig() ?? WRANGLER, String) ?? "";
  return /^\s*"?name"?\s*[:=]\s*["']([a-z\d-]+)["']/m.exec(text)?.[1];
}

/** Builds the `assets` section. Only Postbag's routes and the form's action (`thanks`) run the Worker. */
function assetsOf(directory: string): object {
  const base = subPathOf(configuredUrl("."));
  const configs = [OPTIONS_FILE, ...ELEVENTY_CONFIGS]
    .map((file) => readOptional(file, String))
    .join();
  const thanks = /\bthanks"?:\s*["'](\/[^"']*)/.exec(configs)?.[1];
  const staticFiles = ["assets/*", "*.json", "*.xml", "*.js", "*.css"].map(
    (pattern) => `!${base}/postbag/${pattern}`,
  );
  return {
    directory,
    binding: "ASSETS",
    ...(base && { base_path: `${base}/` }),
    not_found_handling: "404-page",
    run_worker_first: [
      `${base}/postbag/*`,
      ...(thanks ? [withSubPath(base, thanks)] : []),
      ...staticFiles,
    ],
  };
}

/** Reads back the build command and output folder that `planWorkerWithSite` wrote. */
export function recipeInWrangler(folder: string): Partial<Recipe> {
  const text = readOptional(join(folder, WRANGLER), String) ?? "";
  const [build, output] = ["command", "directory"]
    .map((key) => new RegExp(`"${key}":\\s*(".*")`).exec(text)?.[1])
    .map((json) => json && textOf(parseJson(json)));
  return { build, output };
}
