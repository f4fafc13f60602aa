import { posix, resolve } from "node:path";
import { planBuild } from "../../../netlify/setup/build-step.ts";
import { planFunctions } from "../../../netlify/setup/function-files.ts";
import { baseOf, readNetlifyToml, type NetlifyToml } from "../../../netlify/setup/netlify-toml.ts";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import { randomId } from "../../base/ids.ts";
import { formatJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { detectGenerator, type Generator, type Recipe } from "../../build/generators.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import { planEleventy } from "../../build/setup/eleventy-config.ts";
import { planPlaceholder } from "../../build/setup/partials.ts";
import { appended, Plan, withLines } from "../../build/setup/plan.ts";
import { planJekyllExclude } from "../../build/setup/site-config.ts";
import { planNodeVersion, planTooling } from "../../build/setup/tooling.ts";
import { git } from "../../services/git.ts";
import { NOT_PAGES } from "../build-recipe.ts";
import { agree } from "../terminal/questions.ts";

export interface InitOptions extends Partial<Recipe> {
  yes?: boolean;
}

export async function init(options: InitOptions): Promise<void> {
  const toml = readNetlifyToml(".");
  const generator = generatorOf(options, toml);
  const plan = planFor(generator, toml);
  const { changes } = plan;
  say(`This site is made with ${generator.name}.`);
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
  say("\nWhat remains for you:");
  [...plan.steps, ...(await lastSteps())].forEach((step, index) => say(`\n${index + 1}. ${step}`));
}

function generatorOf(flags: Partial<Recipe>, toml: NetlifyToml | undefined): Generator {
  if (toml?.build.base && baseOf(toml) !== resolve(".")) {
    throw new Problem(
      `netlify.toml says that the site is in ${toml.build.base}. Run postbag init there.`,
    );
  }
  const found = detectGenerator(".");
  const build = flags.build ?? found?.build ?? toml?.build.command;
  const output = flags.output ?? found?.output ?? toml?.build.publish;
  if (output && (found ?? build))
    return { name: "a generator of its own", ...found, build, output };
  throw new Problem(
    "No Eleventy, Hugo, Jekyll, Astro or hand-written site was found here. Run postbag init in " +
      "the site's folder, or give --build <command> and --output <folder>.",
  );
}

function planFor(generator: Generator, toml: NetlifyToml | undefined): Plan {
  const plan = new Plan();
  const folder = relativePath(repositoryRoot("."), ".");
  planTooling(plan);
  planNodeVersion(plan, { "NODE_VERSION in netlify.toml": toml?.build.environment?.NODE_VERSION });
  planFunctions(plan, toml?.functions.directory ?? toml?.build.functions ?? "netlify/functions");
  if (generator.name === "Eleventy") planEleventy(plan);
  else {
    // Beside their posts, other generators would take thread files for content.
    plan.create(OPTIONS_FILE, formatJson({ file: posix.join(folder, "_comments/{path}.json") }));
    planPlaceholder(plan, generator.name);
  }
  if (generator.name === "Jekyll") planJekyllExclude(plan, NOT_PAGES);
  planBuild(plan, generator, toml);
  const isCopied = generator.pages && !toml?.build.publish;
  const ignored = ["node_modules", ...(isCopied ? [generator.output] : [])];
  const ignore = (text: string): string =>
    ignored.reduce((all, name) => (all.includes(name) ? all : appended(all, `${name}/\n`)), text);
  plan.edit(".gitignore", ignore, `Add ${ignored.join(" and ")} to .gitignore.`);
  if (folder && !toml?.build.base)
    plan.steps.push(`On Netlify, set the base directory to ${folder}.`);
  return plan;
}

async function lastSteps(): Promise<string[]> {
  const remote = await git(".", "remote", "get-url", "origin").catch(() => "");
  const repo = /github\.com[:/]([\w-]+\/[\w.-]+?)(?:\.git)?\/?\s*$/.exec(remote)?.[1];
  const settings = `
POSTBAG_TOKEN=${randomId()}
POSTBAG_EMAIL=<where moderation mail goes>
POSTBAG_SMTP_URL=smtps://<user>:<password>@<host>:465
POSTBAG_GITHUB_TOKEN=<fine-grained, this repository, Contents: read and write>
POSTBAG_GITHUB_REPO=${repo ?? "<owner>/<name>"}`;
  return [
    "Try it on this machine: npx postbag dev",
    withLines(
      "On Netlify, add these under Project configuration → Environment variables. The token is " +
        "new and is stored nowhere: keep it in your password manager, or keep the one you have.",
      settings,
    ),
    "On Netlify, open Forms and enable form detection.",
    "Commit and push. When the deploy is done, open /postbag/desk/checks on your site, and send a trial comment.",
  ];
}
