import { readOptions, UNKNOWN_HOST } from "../../build/options-file.ts";
import { commandFor, type Generator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import { generatorVersion, planDartSass } from "../generators/versions.ts";
import { planWorkflow } from "../github-pages/write-workflow.ts";
import { planNodeVersion } from "../node-tools.ts";
import { planOption } from "../plan-options.ts";
import type { Plan } from "../plan.ts";
import { planVercelJson } from "../vercel/vercel-json.ts";
import { planWorkerBeside, planWorkerWithSite } from "../worker/wrangler-config.ts";

/* All that `init` writes for the hosts that need the Worker. */

export function planCloudflare(plan: Plan, generator: Generator): void {
  // Each deploy runs wrangler.
  planNodeVersion(plan, {}, 22);
  planDartSass(plan, generator);
  const build = commandFor(planGems(plan, generator));
  const withGems = build.startsWith("bundle exec") ? "(bundle check || bundle install) && " : "";
  planWorkerWithSite(plan, { build: withGems + build, output: generator.output });
  const variable = buildVariableFor(plan, generator);
  if (variable) plan.steps.push(`When you connect the repository on Cloudflare, add ${variable}.`);
}

/** Cloudflare takes a generator's version from its dashboard alone. */
export function buildVariableFor(plan: Plan, generator: Generator): string | undefined {
  const tool = generator.name === "Hugo" && generatorVersion(plan, generator);
  return tool ? `the build variable ${tool.variable}=extended_${tool.version}` : undefined;
}

export function planGitHubPages(plan: Plan, generator: Generator, branch: string): void {
  planWorkerBeside(plan, {});
  planWorkflow(plan, generator, branch);
}

export function planVercel(plan: Plan, generator: Generator): void {
  planWorkerBeside(plan, { vars: { SITE_HOST: "vercel" } });
  planDartSass(plan, generator);
  planVercelJson(plan, planGems(plan, generator));
}

/** Until the Worker's address is known, one stands there of which every build warns. */
export function planEndpoint(plan: Plan, endpoint: string | undefined): void {
  // Throws if it is no address.
  const known = readOptions(".", endpoint ? { endpoint } : {}).endpoint;
  planOption(plan, "endpoint", known ?? `https://${UNKNOWN_HOST}`);
}
