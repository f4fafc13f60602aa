import { resolve } from "node:path";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import { Problem } from "../../base/problem.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import type { SiteGenerator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import { planDartSass, planMissingGenerator } from "../generators/versions.ts";
import { adviceOnOtherBuilds } from "../github-pages/find-workflow.ts";
import { planNodeVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import { planBuild, planVersionPin } from "./build-step.ts";
import { planFunctions } from "./function-files.ts";
import { baseOf, functionsFolder, readNetlifyToml } from "./netlify-toml.ts";

/* What `init` writes for Netlify. */

export function configuredRecipe(): Partial<Recipe> {
  const toml = readNetlifyToml(".");
  if (toml?.build.base && baseOf(toml) !== resolve(".")) {
    throw new Problem(
      `netlify.toml says that the site is in ${toml.build.base}. Run postbag init there.`,
    );
  }
  return { build: toml?.build.command, output: toml?.build.publish };
}

export function planSite(plan: Plan, generator: SiteGenerator): void {
  const toml = readNetlifyToml(".");
  const folder = relativePath(repositoryRoot("."), ".");
  planNodeVersion(plan, { "NODE_VERSION in netlify.toml": toml?.build.environment?.NODE_VERSION });
  planFunctions(plan, functionsFolder(toml));
  planBuild(plan, planGems(plan, generator), toml);
  planVersionPin(plan, generator, toml);
  planDartSass(plan, generator);
  planMissingGenerator(plan, generator);
  plan.ownerTasks.push(...adviceOnOtherBuilds(generator));
  if (folder && !toml?.build.base)
    plan.ownerTasks.push(`On Netlify, set the base directory to ${folder}.`);
}
