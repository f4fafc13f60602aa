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

export const WRANGLER_FILE = "wrangler.jsonc";
export const WORKER_FILE = "postbag-worker.js";
const WORKER_SOURCE = 'export { default, Postbag } from "postbag/cloudflare";\n';

export function findWranglerConfig(folder = "."): string | undefined {
  return WRANGLER_CONFIGS.map((name) => join(folder, name)).find((file) => existsSync(file));
}

const configText = (): string => readOptional(findWranglerConfig() ?? WRANGLER_FILE, String) ?? "";

/** Plans a Worker that also builds and serves the site. Cloudflare builds other branches only with `previews`. */
export function planWorkerWithSite(plan: Plan, site: Recipe): void {
  const serving = { build: { command: site.build }, assets: assetsOf(site.output) };
  planWorker(plan, defaultName(), serving, { previews: {} });
}

/** Plans a Worker for a site that another host serves. */
export function planWorkerBeside(plan: Plan, upgradeKeys: object): void {
  planWorker(plan, `${defaultName()}-comments`, { cache: { enabled: true } }, upgradeKeys);
}

/** Names the Worker after the repository and the site's folder: many sites are in a folder called docs. */
function defaultName(): string {
  const repositoryAndFolder = relative(dirname(repositoryRoot(".")), ".");
  const name = repositoryAndFolder.toLowerCase().replace(/[^a-z\d]+/g, "-");
  return name.slice(0, 40).replace(/^-|-$/g, "") || "site";
}

/** Plans the Worker's files. `newKeys` go only into a new configuration. `upgradeKeys` are also added to an old one. */
function planWorker(plan: Plan, name: string, newKeys: object, upgradeKeys: object): void {
  // Without this, each deploy turns logs off. Requests are not logged, since moderation links are secret.
  const observability = { enabled: true, logs: { invocation_logs: false } };
  const upgrades = { observability, ...upgradeKeys };
  const config = {
    main: WORKER_FILE,
    compatibility_date: "2026-12-01",
    // With the second flag, the Worker can send a test comment to its own URL, over the public internet.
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
  const file = findWranglerConfig();
  if (!file) plan.create(WRANGLER_FILE, formatJson({ name, ...config }));
  else if (isPostbagWorker()) planMissingKeys(plan, file, upgrades);
  else plan.ownerTasks.push(adviceToMerge(file, config));
}

/** Adds each key that the file lacks. `withKey` can only edit JSON, so for TOML the plan shows the advice instead. */
function planMissingKeys(plan: Plan, file: string, keys: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(keys)) {
    const addKey = (text: string): string | undefined =>
      file.endsWith(".toml") && text.includes(key) ? text : withKey(text, key, value);
    plan.edit(file, addKey, adviceToMerge(file, { [key]: value }));
  }
}

function adviceToMerge(file: string, keys: object): string {
  return withLines(`${file} is your own. Merge these into it:`, formatJson(keys));
}

export function adviseOnChangingHost(plan: Plan, oldHost: string, newHost: string): void {
  if (!existsSync(WORKER_FILE)) return;
  plan.ownerTasks.push(
    `This site was set up for ${oldHost}, which is still in force. To leave that, delete ${WRANGLER_FILE} and ${WORKER_FILE}, ` +
      `take "endpoint" out of ${OPTIONS_FILE} and Postbag's lines out of any vercel.json, and run init --host ${newHost} again.`,
  );
}

export function isPostbagWorker(): boolean {
  return configText().includes("Postbag");
}

/** Whether the Worker runs beside the site. Only then is there an `endpoint` option, or no ASSETS binding. */
export function isWorkerBesideSite(): boolean {
  if (readIfThere(OPTIONS_FILE)?.includes('"endpoint"')) return true;
  return isPostbagWorker() && !configText().includes("ASSETS");
}

/** Reads the settings that the owner keeps as plain variables in the configuration, and not as secrets. */
export function variablesInWrangler(): Map<string, string> {
  const withoutComments = configText().replace(/^\s*(\/\/|#).*/gm, "");
  const assignments = withoutComments.matchAll(/\b(URL|POSTBAG_\w+)"?\s*[:=]\s*"?([^"\n]*)/g);
  return new Map([...assignments].map(([, name = "", value = ""]) => [name, value]));
}

/** Whether `init` set the Worker up for a site that its owner deploys, from Gitea or Forgejo. */
export function isWorkerBesideOwnDeploys(): boolean {
  return /SITE_HOST\W+other/.test(configText());
}

export function workerName(): string | undefined {
  return /^\s*"?name"?\s*[:=]\s*["']([a-z\d-]+)["']/m.exec(configText())?.[1];
}

/** Builds the `assets` section. The Worker runs for its routes and the form's action. A leading `!` exempts files. */
function assetsOf(directory: string): object {
  const base = subPathOf(configuredUrl("."));
  // The option `thanks`, if it is set, names the owner's thank-you page, to which the form then posts.
  const configs = [OPTIONS_FILE, ...ELEVENTY_CONFIGS].map((file) => readOptional(file, String));
  const thanks = /\bthanks"?:\s*["'](\/[^"']*)/.exec(configs.join())?.[1];
  const routes = [`${base}/postbag/*`, ...(thanks ? [withSubPath(base, thanks)] : [])];
  const staticFiles = ["assets/*", "*.json", "*.xml", "*.js", "*.css"];
  return {
    directory,
    binding: "ASSETS",
    ...(base && { base_path: `${base}/` }),
    not_found_handling: "404-page",
    run_worker_first: [...routes, ...staticFiles.map((pattern) => `!${base}/postbag/${pattern}`)],
  };
}

/** Reads back the build command and output folder that `planWorkerWithSite` wrote. */
export function recipeInWrangler(folder: string): Partial<Recipe> {
  const text = readOptional(join(folder, WRANGLER_FILE), String) ?? "";
  function stringAt(key: string): string | undefined {
    const literal = new RegExp(`"${key}":\\s*(".*")`).exec(text)?.[1];
    return literal && textOf(parseJson(literal));
  }
  return { build: stringAt("command"), output: stringAt("directory") };
}
