import { join } from "node:path";
import * as v from "valibot";
import { readOptional } from "../../base/files.ts";
import { parseJson } from "../../base/json.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import { findWranglerConfig, WRANGLER_FILE } from "../worker/wrangler-config.ts";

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

/** Parses and validates vercel.json. It avoids `v.parse`, which would reorder the owner's keys. */
export function parseVercelJson(text: string): Config {
  const config = parseJson(text.trim() || "{}");
  v.assert(Schema, config);
  return config;
}

/** Whether `init` has set the site up for Vercel, with Postbag in a Cloudflare Worker beside the site. */
export function isWorkerBesideVercel(folder: string): boolean {
  const textOf = (file: string): string => readOptional(file, String) ?? "";
  if (textOf(join(folder, VERCEL_JSON)).includes("postbag")) return true;
  const workerConfig = textOf(findWranglerConfig(folder) ?? join(folder, WRANGLER_FILE));
  return /SITE_HOST\W+vercel/.test(workerConfig);
}

export function recipeInVercel(folder: string): Partial<Recipe> {
  const config = readOptional(join(folder, VERCEL_JSON), parseVercelJson);
  return {
    build: config?.buildCommand || undefined,
    output: config?.outputDirectory || undefined,
    environment: config?.build?.env,
  };
}
