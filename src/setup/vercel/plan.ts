import { subPathOf } from "../../base/addresses.ts";
import { readOptional, relativePath, repositoryRoot } from "../../base/files.ts";
import { formatJson } from "../../base/json.ts";
import { CACHE_FOREVER } from "../../build/browser-files.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import { ASSETS } from "../../render/look.ts";
import { commandFor, configuredUrl, type SiteGenerator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import { generatorVersion, planDartSass } from "../generators/versions.ts";
import type { Planner } from "../host-interface.ts";
import { planEndpoint } from "../plan-options.ts";
import type { Plan } from "../plan.ts";
import { planWorkerBeside } from "../worker/wrangler-config.ts";
import { parseVercelJson, recipeInVercel, VERCEL_JSON } from "./vercel-json.ts";

export const configuredRecipe = (): Partial<Recipe> => recipeInVercel(".");

/** Plans what `init` writes for a site on Vercel: a Cloudflare Worker beside the site, and vercel.json. */
export const planSite: Planner["planSite"] = (plan, generator, { endpoint }) => {
  planWorkerBeside(plan, { vars: { SITE_HOST: "vercel" } });
  planDartSass(plan, generator);
  planVercelJson(plan, planGems(plan, generator));
  planEndpoint(plan, endpoint);
};

/** Adds `postbag bake` to Vercel's build, and a cache rule for Postbag's assets: Vercel ignores `_headers`. */
function planVercelJson(plan: Plan, generator: SiteGenerator): void {
  const configured = recipeInVercel(".");
  const output = configured.output ?? generator.output;
  const buildCommand = commandFor({
    ...generator,
    build: configured.build ?? generator.build,
    output,
    // If an output folder is already configured, hand-written pages are baked in place and not copied.
    pages: configured.output ? undefined : generator.pages,
  });
  const tool = generatorVersion(plan, generator);
  const source = `${subPathOf(configuredUrl("."))}${ASSETS}(.*)`;
  const rule = { source, headers: [{ key: "Cache-Control", value: CACHE_FOREVER }] };

  function change(text: string): string {
    const config = parseVercelJson(text);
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
  if (!configured.build || !configured.output) {
    plan.ownerTasks.push(
      `Check buildCommand and outputDirectory in ${VERCEL_JSON}: they take the place of the build settings on Vercel's site.`,
    );
  }
  if (readOptional(VERCEL_JSON, parseVercelJson)?.builds)
    plan.ownerTasks.push(
      `Take "builds" out of ${VERCEL_JSON}: beside it, Vercel ignores buildCommand.`,
    );
  const folder = relativePath(repositoryRoot("."), ".");
  if (folder) plan.ownerTasks.push(`On Vercel, set the Root Directory to ${folder}.`);
}
