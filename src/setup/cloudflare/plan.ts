import { commandFor, type SiteGenerator } from "../generators/known-generators.ts";
import { planGems } from "../generators/ruby.ts";
import {
  generatorVersion,
  planDartSass,
  planMissingGenerator,
  zolaDownload,
} from "../generators/versions.ts";
import { adviceOnOtherBuilds } from "../github-pages/find-workflow.ts";
import type { Planner } from "../host-interface.ts";
import { planNodeVersion } from "../node-tools.ts";
import { withLines, type Plan } from "../plan.ts";
import { planWorkerWithSite } from "../worker/wrangler-config.ts";

/* What `init` writes for a site that Cloudflare builds and serves. */

export const planSite: Planner["planSite"] = (plan, generator, { giteaUrl }) => {
  // The oldest version allowed is 22, since each deploy runs wrangler, which needs that.
  planNodeVersion(plan, {}, 22);
  planDartSass(plan, generator);
  planMissingGenerator(plan, generator);
  plan.ownerTasks.push(...adviceOnOtherBuilds(generator));
  const build = commandFor(planGems(plan, generator));
  const installGems = build.startsWith("bundle exec") ? "(bundle check || bundle install) && " : "";
  planWorkerWithSite(plan, { build: installGems + build, output: generator.output });
  const settings = !giteaUrl && buildSettingsFor(plan, generator);
  if (settings) plan.ownerTasks.push(`When you connect the repository on Cloudflare, ${settings}`);
};

/** Says how the build gets this machine's Hugo or Zola. Cloudflare takes that only from its dashboard. */
export function buildSettingsFor(plan: Plan, generator: SiteGenerator): string | undefined {
  const pin = generatorVersion(plan, generator);
  if (!pin) return undefined;
  return generator.name === "Hugo"
    ? `leave the build command empty, and add the build variable ${pin.variable}=extended_${pin.version}.`
    : withLines("have it fetch your Zola, with this as the build command:", zolaDownload(pin));
}
