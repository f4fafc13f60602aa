import { Problem } from "../base/problem.ts";
import { readOptions } from "../build/options-file.ts";
import type { Recipe } from "../hosts/node/builder.ts";
import { forgeName } from "../settings/settings.ts";
import { NO_SITE } from "./build-recipe.ts";
import { planEleventy } from "./generators/eleventy-config.ts";
import { planJekyllExclude } from "./generators/jekyll-config.ts";
import { detectGenerator, type SiteGenerator } from "./generators/known-generators.ts";
import { planPartials } from "./generators/partials.ts";
import { planGitIgnore } from "./git-ignore.ts";
import type { HostSetup } from "./host-interface.ts";
import { findHost, findSiteRemote, UNPUBLISHED_FILES } from "./known-hosts.ts";
import { planTooling } from "./node-tools.ts";
import { planOptionsFile } from "./plan-options.ts";
import { Plan } from "./plan.ts";
import { adviseOnChangingHost } from "./worker/wrangler-config.ts";

export interface InitOptions extends Partial<Recipe> {
  host?: string;
  endpoint?: string;
}

/** Works out what `init` will write into the site in the current folder. Writes nothing yet. */
export async function planInit(
  options: InitOptions,
): Promise<{ plan: Plan; generator: SiteGenerator; host: HostSetup; giteaUrl?: string }> {
  readOptions("."); // Throws if the site has an options file that no build could use.
  const { giteaUrl, caution } = (await findSiteRemote(options.host)) ?? {};
  const detectedHost = findHost(undefined, { isOnGitea: giteaUrl !== undefined });
  const host = options.host ? findHost(options.host) : detectedHost;
  const planner = await host.loadPlanner();
  const hostRecipe = planner.configuredRecipe?.() ?? {};
  const generator = generatorOf(options, hostRecipe);

  const plan = commonPlan(generator);
  if (caution) plan.ownerTasks.push(caution);
  if (host !== detectedHost) adviseOnChangingHost(plan, detectedHost.name, host.name);
  // Hand-written `pages` are copied into a new output folder, which git should ignore.
  if (generator.pages && !hostRecipe.output) plan.ignoredFolders.push(generator.output);
  await planner.planSite(plan, generator, { ...options, giteaUrl });
  if (giteaUrl && host.adviceOnGitea)
    plan.ownerTasks.push(
      `This host cannot build from ${forgeName(giteaUrl)}. ${host.adviceOnGitea}`,
    );
  planGitIgnore(plan);

  // If the host's configuration does not record the build, `dev` must be given the same flags.
  const build = host.recipeIn ? undefined : options.build;
  const flags = build ? ` --build ${JSON.stringify(build)} --output ${generator.output}` : "";
  plan.ownerTasks.push(`Try it on this machine: npx postbag dev${flags}`);
  plan.ownerTasks.push("Go live: npx postbag connect");
  return { plan, generator, host, giteaUrl };
}

/** Settles the recipe (build command and output folder): flags first, then the generator's, then the host's. */
function generatorOf(flags: Partial<Recipe>, hostRecipe: Partial<Recipe>): SiteGenerator {
  const detected = detectGenerator(".");
  const build = flags.build ?? detected?.build ?? hostRecipe.build;
  const output = flags.output ?? detected?.output ?? hostRecipe.output;
  if (!output || (!detected && !build)) throw new Problem(NO_SITE);
  return { name: "a generator of its own", ...detected, build, output };
}

/** Starts a plan with the changes that are the same on every host. */
function commonPlan(generator: SiteGenerator): Plan {
  const plan = new Plan();
  planTooling(plan);
  if (generator.name === "Eleventy") planEleventy(plan);
  else {
    planOptionsFile(plan);
    planPartials(plan, generator.name);
  }
  if (generator.name === "Jekyll") planJekyllExclude(plan, UNPUBLISHED_FILES);
  return plan;
}
