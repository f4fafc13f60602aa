import { relativePath, repositoryRoot } from "../../src/base/files.ts";
import type { Generator } from "../../src/build/generators.ts";
import { ABOUT_THE_TOKEN, withLines, type Plan } from "../../src/build/setup/plan.ts";
import { planNodeVersion } from "../../src/build/setup/tooling.ts";
import { planBuild } from "./build-step.ts";
import { planFunctions } from "./function-files.ts";
import type { NetlifyToml } from "./netlify-toml.ts";

/** All that `init` writes for Netlify. Gives the steps that lead to the first deploy. */
export function planNetlify(
  plan: Plan,
  generator: Generator,
  toml: NetlifyToml | undefined,
  settings: string,
): string[] {
  const folder = relativePath(repositoryRoot("."), ".");
  planNodeVersion(plan, { "NODE_VERSION in netlify.toml": toml?.build.environment?.NODE_VERSION });
  planFunctions(plan, toml?.functions.directory ?? toml?.build.functions ?? "netlify/functions");
  planBuild(plan, generator, toml);
  if (folder && !toml?.build.base)
    plan.steps.push(`On Netlify, set the base directory to ${folder}.`);
  return [
    withLines(
      `On Netlify, add these under Project configuration → Environment variables. ${ABOUT_THE_TOKEN}`,
      settings,
    ),
    "On Netlify, open Forms and enable form detection.",
    "Commit and push. When the deploy is done, open /postbag/desk/checks on your site, and send a trial comment.",
  ];
}
