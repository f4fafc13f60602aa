import { existsSync, readdirSync } from "node:fs";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import type { Generator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import { planDartSass } from "../generators/versions.ts";
import { planNodeVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import { planBuild, planGeneratorVersion } from "./build-step.ts";
import { planFunctions } from "./function-files.ts";
import type { NetlifyToml } from "./netlify-toml.ts";

/** All that `init` writes for Netlify. */
export function planNetlify(plan: Plan, generator: Generator, toml: NetlifyToml | undefined): void {
  const folder = relativePath(repositoryRoot("."), ".");
  planNodeVersion(plan, { "NODE_VERSION in netlify.toml": toml?.build.environment?.NODE_VERSION });
  planFunctions(plan, functionsFolder(toml));
  planBuild(plan, planGems(plan, generator), toml);
  planGeneratorVersion(plan, generator, toml);
  planDartSass(plan, generator);
  if (folder && !toml?.build.base)
    plan.steps.push(`On Netlify, set the base directory to ${folder}.`);
}

export function hasFunctions(toml: NetlifyToml | undefined): boolean {
  const folder = functionsFolder(toml);
  return existsSync(folder) && readdirSync(folder).some((name) => name.startsWith("comment-desk."));
}

function functionsFolder(toml: NetlifyToml | undefined): string {
  return toml?.functions.directory ?? toml?.build.functions ?? "netlify/functions";
}
