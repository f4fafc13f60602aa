import { join } from "node:path";
import * as v from "valibot";
import { subPathOf } from "../../base/addresses.ts";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import { formatJson, parseJson } from "../../base/json.ts";
import { readOptional } from "../../base/user-files.ts";
import { FOR_GOOD } from "../../build/browser-files.ts";
import { configuredAddress } from "../../build/site-address.ts";
import { ASSETS } from "../../render/surroundings.ts";
import { commandFor, type Generator, type Recipe } from "../generators/known-generators.ts";
import { generatorVersion } from "../generators/versions.ts";
import type { Plan } from "../plan.ts";
import { ownWranglerConfig, WRANGLER } from "../worker/wrangler-config.ts";

export const VERCEL_JSON = "vercel.json";

const Schema = v.looseObject({
  buildCommand: v.nullish(v.string()),
  outputDirectory: v.nullish(v.string()),
  build: v.optional(v.looseObject({ env: v.optional(v.record(v.string(), v.string())) })),
  headers: v.optional(v.array(v.looseObject({ source: v.string() }))),
  builds: v.optional(v.unknown()),
  routes: v.optional(v.unknown()),
});
type Config = v.InferOutput<typeof Schema>;

/** Checked and not parsed, which keeps the owner's keys in their order. */
function parseConfig(text: string): Config {
  const config = parseJson(text.trim() || "{}");
  v.assert(Schema, config);
  return config;
}

/** Whether `init` has set the site up for Vercel. */
export function isWorkerBesideVercel(folder: string): boolean {
  const textOf = (file: string): string => readOptional(file, String) ?? "";
  return (
    textOf(join(folder, VERCEL_JSON)).includes("postbag") ||
    /SITE_HOST\W+vercel/.test(textOf(ownWranglerConfig(folder) ?? join(folder, WRANGLER)))
  );
}

export function recipeInVercel(folder: string): Partial<Recipe> {
  const config = readOptional(join(folder, VERCEL_JSON), parseConfig);
  return {
    build: config?.buildCommand || undefined,
    output: config?.outputDirectory || undefined,
    environment: config?.build?.env,
  };
}

/** Has Vercel bake the site, and keep Postbag's files in browsers' caches: it reads no `_headers`. */
export function planVercelJson(plan: Plan, generator: Generator): void {
  const own = recipeInVercel(".");
  const output = own.output ?? generator.output;
  const buildCommand = commandFor({
    ...generator,
    build: own.build ?? generator.build,
    output,
    // Hand-written pages that are published as they stand are baked where they stand.
    pages: own.output ? undefined : generator.pages,
  });
  const tool = generatorVersion(plan, generator);
  const source = `${subPathOf(configuredAddress("."))}${ASSETS}(.*)`;
  const rule = { source, headers: [{ key: "Cache-Control", value: FOR_GOOD }] };

  function change(text: string): string {
    const config = parseConfig(text);
    const { build, headers = [], routes } = config;
    const wanted = { ...config, buildCommand, outputDirectory: output };
    if (tool && !build?.env?.[tool.variable])
      wanted.build = { ...build, env: { ...build?.env, [tool.variable]: tool.version } };
    // Vercel refuses `headers` beside `routes`.
    if (!routes && !headers.some((one) => one.source === source))
      wanted.headers = [...headers, rule];
    return formatJson(wanted) === formatJson(config) ? text : formatJson(wanted);
  }
  plan.edit(VERCEL_JSON, change, `In ${VERCEL_JSON}, set buildCommand to: ${buildCommand}`);
  if (!own.build || !own.output) {
    plan.steps.push(
      `Check buildCommand and outputDirectory in ${VERCEL_JSON}: they take the place of the build settings on Vercel's site.`,
    );
  }
  if (readOptional(VERCEL_JSON, parseConfig)?.builds)
    plan.steps.push(`Take "builds" out of ${VERCEL_JSON}: beside it, Vercel ignores buildCommand.`);
  const folder = relativePath(repositoryRoot("."), ".");
  if (folder) plan.steps.push(`On Vercel, set the Root Directory to ${folder}.`);
}
