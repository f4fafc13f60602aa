import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Problem } from "../base/problem.ts";
import { say } from "../base/terminal.ts";
import { OPTIONS_FILE } from "../build/options-file.ts";
import type { HostName } from "../cli/host-names.ts";
import { agree } from "../cli/questions.ts";
import { NO_SITE, NOT_PAGES } from "./build-recipe.ts";
import { planCloudflare, planEndpoint, planGitHubPages, planVercel } from "./cloudflare/plan.ts";
import { planEleventy } from "./generators/eleventy-config.ts";
import { planJekyllExclude } from "./generators/jekyll-config.ts";
import { detectGenerator, type Generator, type Recipe } from "./generators/known-generators.ts";
import { planPartials } from "./generators/partials.ts";
import { planGitIgnore } from "./git-ignore.ts";
import { usualBranch } from "./git-remote.ts";
import { detectHost } from "./hosts.ts";
import { baseOf, readNetlifyToml, type NetlifyToml } from "./netlify/netlify-toml.ts";
import { planNetlify } from "./netlify/plan.ts";
import { planTooling } from "./node-tools.ts";
import { planOptionsFile } from "./plan-options.ts";
import { Plan, withLines } from "./plan.ts";
import { recipeInVercel, VERCEL_JSON } from "./vercel/vercel-json.ts";
import { WORKER_FILE, WRANGLER } from "./worker/wrangler-config.ts";

export interface InitOptions extends Partial<Recipe> {
  yes?: boolean;
  host?: HostName;
  endpoint?: string;
}

export async function init(options: InitOptions): Promise<void> {
  const detected = detectHost();
  const host = options.host ?? detected;
  const toml = host === "netlify" ? netlifyTomlHere() : undefined;
  const hostsOwn =
    host === "vercel"
      ? recipeInVercel(".")
      : { build: toml?.build.command, output: toml?.build.publish };
  const generator = generatorOf(options, hostsOwn);

  const plan = planFor(generator);
  if (host !== detected && existsSync(WORKER_FILE)) {
    plan.steps.push(
      `This site was set up for ${detected}, which is still in force. To leave that, delete ${WRANGLER} and ${WORKER_FILE}, ` +
        `take "endpoint" out of ${OPTIONS_FILE} and Postbag's lines out of any ${VERCEL_JSON}, and run init --host ${host} again.`,
    );
  }
  if (host === "netlify") planNetlify(plan, generator, toml);
  if (host === "cloudflare") planCloudflare(plan, generator);
  if (host === "github-pages") planGitHubPages(plan, generator, await usualBranch());
  if (host === "vercel") planVercel(plan, generator);
  if (host === "github-pages" || host === "vercel") planEndpoint(plan, options.endpoint);
  planGitIgnore(plan, [
    "node_modules",
    ...(generator.pages && !hostsOwn.output ? [generator.output] : []),
    ...(host === "netlify" ? [] : [".wrangler"]),
  ]);

  const { changes } = plan;
  say(
    `This site is made with ${generator.name}. Its host is taken to be ${host}; --host names another.`,
  );
  say(
    changes.length > 0
      ? withLines("Postbag will:", changes.join("\n"))
      : "No file needs to change.",
  );
  if (changes.length > 0 && !options.yes && !(await agree("\nGo ahead?"))) {
    say("Nothing was changed.");
    return;
  }
  plan.carryOut();

  // Nothing that dev reads would keep these.
  const flags =
    host === "github-pages" && options.build
      ? ` --build ${JSON.stringify(options.build)} --output ${generator.output}`
      : "";
  const steps = [
    ...plan.steps,
    `Try it on this machine: npx postbag dev${flags}`,
    "Go live: npx postbag connect",
  ];
  say("\nWhat remains for you:");
  steps.forEach((step, index) => say(`\n${index + 1}. ${step}`));
}

function netlifyTomlHere(): NetlifyToml | undefined {
  const toml = readNetlifyToml(".");
  if (!toml?.build.base || baseOf(toml) === resolve(".")) return toml;
  throw new Problem(
    `netlify.toml says that the site is in ${toml.build.base}. Run postbag init there.`,
  );
}

function generatorOf(flags: Partial<Recipe>, hostsOwn: Partial<Recipe>): Generator {
  const found = detectGenerator(".");
  const build = flags.build ?? found?.build ?? hostsOwn.build;
  const output = flags.output ?? found?.output ?? hostsOwn.output;
  if (output && (found ?? build))
    return { name: "a generator of its own", ...found, build, output };
  throw new Problem(NO_SITE);
}

/** What is the same on every host. */
function planFor(generator: Generator): Plan {
  const plan = new Plan();
  planTooling(plan);
  if (generator.name === "Eleventy") planEleventy(plan);
  else {
    planOptionsFile(plan);
    planPartials(plan, generator.name);
  }
  if (generator.name === "Jekyll") planJekyllExclude(plan, NOT_PAGES);
  return plan;
}
