import { subPathOf } from "../../base/addresses.ts";
import { readOptional, relativePath, repositoryRoot } from "../../base/files.ts";
import { formatJson } from "../../base/json.ts";
import { CACHE_FOREVER } from "../../build/browser-files.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import { ASSETS } from "../../render/look.ts";
import { commandFor, configuredUrl, type SiteGenerator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import {
  generatorVersion,
  type VersionPin,
  planDartSass,
  needsMuslZola,
  planMissingGenerator,
  zolaDownload,
} from "../generators/versions.ts";
import { adviceOnOtherBuilds } from "../github-pages/find-workflow.ts";
import type { Planner } from "../host-interface.ts";
import { planEndpoint } from "../plan-options.ts";
import { hostInstallCommand } from "../node-tools.ts";
import { withLines, type Plan } from "../plan.ts";
import { planWorkerBeside } from "../worker/wrangler-config.ts";
import { parseVercelJson, recipeInVercel, VERCEL_JSON } from "./vercel-json.ts";

export const configuredRecipe = (): Partial<Recipe> => recipeInVercel(".");

/** Plans what `init` writes for a site on Vercel: a Cloudflare Worker beside the site, and vercel.json. */
export const planSite: Planner["planSite"] = (plan, generator, { endpoint }) => {
  planWorkerBeside(plan, { vars: { SITE_HOST: "vercel" } });
  planDartSass(plan, generator);
  planMissingGenerator(plan, generator);
  plan.ownerTasks.push(...adviceOnOtherBuilds(generator));
  planVercelJson(plan, planGems(plan, generator));
  planEndpoint(plan, endpoint);
};

/** Adds `postbag bake`, which puts comments into built pages, to Vercel's build command, and a cache rule. */
function planVercelJson(plan: Plan, generator: SiteGenerator): void {
  const configured = recipeInVercel(".");
  const build = configured.build ?? generator.build;
  const output = configured.output ?? generator.output;
  // If an output folder is already configured, hand-written pages are baked in place and not copied.
  const pages = configured.output ? undefined : generator.pages;
  const buildCommand = commandFor({ ...generator, build, output, pages });
  // Hugo and Zola are pinned to this machine's version, by an environment variable of the build.
  const version = generatorVersion(plan, generator);
  const pin = version && !needsMuslZola(version) ? version : undefined;
  if (version && !pin) planZolaDownload(plan, version);
  // Vercel ignores `_headers`, so the cache rule for Postbag's assets goes into vercel.json.
  const source = `${subPathOf(configuredUrl("."))}${ASSETS}(.*)`;
  const cacheRule = { source, headers: [{ key: "Cache-Control", value: CACHE_FOREVER }] };

  function withPostbag(text: string): string {
    const before = parseVercelJson(text);
    const after = { ...before, buildCommand, outputDirectory: output };
    const { env = {} } = before.build ?? {};
    if (pin && !env[pin.variable])
      after.build = { ...before.build, env: { ...env, [pin.variable]: pin.version } };
    const { headers = [], routes } = before;
    const hasCacheRule = headers.some((rule) => rule.source === source);
    // Vercel refuses `headers` beside `routes`.
    if (!routes && !hasCacheRule) after.headers = [...headers, cacheRule];
    return formatJson(after) === formatJson(before) ? text : formatJson(after);
  }
  plan.edit(VERCEL_JSON, withPostbag, `In ${VERCEL_JSON}, set buildCommand to: ${buildCommand}`);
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

function planZolaDownload(plan: Plan, pin: VersionPin): void {
  if (readOptional(VERCEL_JSON, String)?.includes("linux-musl")) return;
  const installCommand = `${hostInstallCommand()} && ${zolaDownload(pin)}`;
  const task = `Vercel's own build of Zola ${pin.version} does not run there. Remove any ${pin.variable}, and add to ${VERCEL_JSON}:`;
  plan.ownerTasks.push(withLines(task, `"installCommand": ${JSON.stringify(installCommand)}`));
}
