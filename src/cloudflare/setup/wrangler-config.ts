import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { subPathOf, under } from "../../base/addresses.ts";
import { readIfThere } from "../../base/files.ts";
import { formatJson, parseJson, textOf } from "../../base/json.ts";
import { readOptional } from "../../base/user-files.ts";
import { ELEVENTY_CONFIGS, type Recipe } from "../../build/generators.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import { withLines, type Plan } from "../../build/setup/plan.ts";
import { configuredAddress } from "../../build/site-address.ts";

export const WRANGLER = "wrangler.jsonc";
export const WORKER_FILE = "postbag-worker.js";
const ONE_LINE = 'export { default, Postbag } from "postbag/cloudflare";\n';

export function ownWranglerConfig(folder = "."): string | undefined {
  return [WRANGLER, "wrangler.json", "wrangler.toml"]
    .map((name) => join(folder, name))
    .find((file) => existsSync(file));
}

/** With a `site`, the Worker builds and serves it too. */
export function planWorker(plan: Plan, site?: Recipe): void {
  const folder =
    basename(resolve("."))
      .toLowerCase()
      .replace(/[^a-z\d]+/g, "-")
      .slice(0, 40)
      .replace(/^-|-$/g, "") || "site";
  const config = {
    name: site ? folder : `${folder}-comments`,
    main: WORKER_FILE,
    compatibility_date: "2026-12-01",
    // The second lets a trial reach the Worker from outside, as a reader does.
    compatibility_flags: ["nodejs_compat", "global_fetch_strictly_public"],
    durable_objects: { bindings: [{ name: "POSTBAG", class_name: "Postbag" }] },
    migrations: [{ tag: "postbag-1", new_sqlite_classes: ["Postbag"] }],
    triggers: { crons: ["17 * * * *"] },
    keep_vars: true,
    // A preview would share the private store.
    preview_urls: false,
    ...(site
      ? { build: { command: site.build }, assets: assetsOf(site.output) }
      : { cache: { enabled: true } }),
  };
  plan.create(WORKER_FILE, ONE_LINE);
  const own = ownWranglerConfig();
  if (!own) plan.create(WRANGLER, formatJson(config));
  else if (!readIfThere(own)?.includes("Postbag")) {
    plan.steps.push(
      withLines(
        `${own} is your own. Merge these into it:`,
        formatJson({ ...config, name: undefined }),
      ),
    );
  }
}

/** Pages and files are served with no run of the Worker. The form's action must reach it. */
function assetsOf(directory: string): object {
  const base = subPathOf(configuredAddress("."));
  const configs = [OPTIONS_FILE, ...ELEVENTY_CONFIGS]
    .map((file) => readOptional(file, String))
    .join();
  const thanks = /\bthanks"?:\s*["'](\/[^"']*)/.exec(configs)?.[1];
  const files = ["assets/*", "*.json", "*.xml", "*.js", "*.css"].map(
    (pattern) => `!${base}/postbag/${pattern}`,
  );
  return {
    directory,
    binding: "ASSETS",
    ...(base && { base_path: `${base}/` }),
    not_found_handling: "404-page",
    run_worker_first: [`${base}/postbag/*`, ...(thanks ? [under(base, thanks)] : []), ...files],
  };
}

/** As `planWorker` wrote it. */
export function recipeInWrangler(folder: string): Partial<Recipe> {
  const text = readOptional(join(folder, WRANGLER), String) ?? "";
  const [build, output] = ["command", "directory"]
    .map((key) => new RegExp(`"${key}":\\s*(".*")`).exec(text)?.[1])
    .map((json) => json && textOf(parseJson(json)));
  return { build, output };
}
