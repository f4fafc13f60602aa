import { commandFor, type SiteGenerator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import { generatorVersion, planDartSass } from "../generators/versions.ts";
import { planNodeVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import { planWorkerWithSite } from "../worker/wrangler-config.ts";

/* What `init` writes for a site that Cloudflare builds and serves. */

export function planSite(plan: Plan, generator: SiteGenerator): void {
  // The oldest version allowed is 22, since each deploy runs wrangler, which needs that.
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
  const pin = generator.name === "Hugo" && generatorVersion(plan, generator);
  return pin ? `the build variable ${pin.variable}=extended_${pin.version}` : undefined;
}
