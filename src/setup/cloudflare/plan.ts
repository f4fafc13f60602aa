import { commandFor, type SiteGenerator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import { generatorVersion, planDartSass } from "../generators/versions.ts";
import { planNodeVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import { planWorkerWithSite } from "../worker/wrangler-config.ts";

/* What `init` writes for a site that Cloudflare builds and serves. */

export function planSite(plan: Plan, generator: SiteGenerator): void {
  // Each deploy runs wrangler, which needs Node.js 22.
  planNodeVersion(plan, {}, 22);
  planDartSass(plan, generator);
  const build = commandFor(planGems(plan, generator));
  const installGems = build.startsWith("bundle exec") ? "(bundle check || bundle install) && " : "";
  planWorkerWithSite(plan, { build: installGems + build, output: generator.output });
  const variable = buildVariableFor(plan, generator);
  if (variable)
    plan.ownerTasks.push(`When you connect the repository on Cloudflare, add ${variable}.`);
}

/** Names the variable that pins Hugo's version, which Cloudflare takes only from its dashboard. */
export function buildVariableFor(plan: Plan, generator: SiteGenerator): string | undefined {
  const tool = generator.name === "Hugo" && generatorVersion(plan, generator);
  return tool ? `the build variable ${tool.variable}=extended_${tool.version}` : undefined;
}
