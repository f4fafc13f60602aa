import { existsSync } from "node:fs";
import { join } from "node:path";
import { Problem } from "../base/problem.ts";
import { OPTIONS_FILE } from "../build/options-file.ts";
import {
  bakeCommand,
  commandFor,
  detectGenerator,
  type Recipe,
} from "./generators/known-generators.ts";
import { readNetlifyToml } from "./netlify/netlify-toml.ts";
import { PACKAGE_FILES } from "./node-tools.ts";
import { isWorkerBesideVercel, recipeInVercel, VERCEL_JSON } from "./vercel/vercel-json.ts";
import { recipeInWrangler, WORKER_FILE, WRANGLER } from "./worker/wrangler-config.ts";

/** From the flags, else from the host's configuration, else what is usual for the generator. */
export function guessRecipe(folder: string, flags: Partial<Recipe> = {}): Partial<Recipe> {
  const generator = detectGenerator(folder);
  const hosts = recipeOfHost(folder);
  const output = flags.output ?? hosts.output?.replace(/^\/+(?=.)/, "") ?? generator?.output;
  const usual = generator && output && commandFor({ ...generator, output });
  const mayNeedBaking = flags.build && output && generator?.name !== "Eleventy";
  return {
    build: flags.build ?? hosts.build ?? usual,
    output,
    bake: mayNeedBaking ? bakeCommand(output) : undefined,
    environment: { JEKYLL_ENV: "production", ...hosts.environment },
  };
}

/** A starter may have left the configurations of other hosts. */
function recipeOfHost(folder: string): Partial<Recipe> {
  if (existsSync(join(folder, WORKER_FILE)))
    return isWorkerBesideVercel(folder) ? recipeInVercel(folder) : recipeInWrangler(folder);
  const { command, publish, environment } = readNetlifyToml(folder)?.build ?? {};
  return { build: command, output: publish, environment };
}

export function recipeFor(folder: string, flags: Partial<Recipe>): Recipe {
  const { build, output, ...rest } = guessRecipe(folder, flags);
  if (build && output) return { build, output, ...rest };
  throw new Problem(
    `Postbag cannot tell how ${folder} is built. Run it in the site's folder, or give ` +
      `--build <command> and --output <folder>.`,
  );
}

export const NO_SITE =
  "No site of a kind that Postbag knows was found here. Go to the site's folder, or give " +
  "--build <command> and --output <folder>.";

/** What Postbag brings into a site's folder, and is not to be published. */
export const NOT_PAGES = [
  "netlify",
  "netlify.toml",
  "node_modules",
  ...PACKAGE_FILES,
  "postbag-*.tgz",
  "_comments",
  OPTIONS_FILE,
  WRANGLER,
  WORKER_FILE,
  VERCEL_JSON,
];
