import { posix, resolve } from "node:path";
import { baseOf, readNetlifyToml, type NetlifyToml } from "../../../netlify/setup/netlify-toml.ts";
import { planNetlify } from "../../../netlify/setup/plan-site.ts";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import { randomId } from "../../base/ids.ts";
import { formatJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { detectGenerator, type Generator, type Recipe } from "../../build/generators.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import { planEleventy } from "../../build/setup/eleventy-config.ts";
import { planPartials } from "../../build/setup/partials.ts";
import { appended, Plan, withLines } from "../../build/setup/plan.ts";
import { planJekyllExclude } from "../../build/setup/jekyll-config.ts";
import { planTooling } from "../../build/setup/tooling.ts";
import { planCloudflare, planGitHubPages } from "../../cloudflare/setup/plan-site.ts";
import { git } from "../../services/git.ts";
import { NO_SITE, NOT_PAGES } from "../build-recipe.ts";
import { detectHost } from "../detect-host.ts";
import type { HostName } from "../host-names.ts";
import { agree } from "../terminal/questions.ts";

export interface InitOptions extends Partial<Recipe> {
  yes?: boolean;
  host?: HostName;
  endpoint?: string;
}

export async function init(options: InitOptions): Promise<void> {
  const host = options.host ?? detectHost();
  const toml = host === "netlify" ? readNetlifyToml(".") : undefined;
  const generator = generatorOf(options, toml);
  const plan = planFor(generator, host, toml);
  const settings = await settingsToEnter();
  const lastSteps = {
    netlify: () => planNetlify(plan, generator, toml, settings),
    cloudflare: () => planCloudflare(plan, generator, settings),
    "github-pages": async () =>
      planGitHubPages(plan, generator, settings, { ...options, branch: await deployedBranch() }),
  }[host];
  // Nothing that dev reads would keep these.
  const flags =
    host === "github-pages" && options.build
      ? ` --build ${JSON.stringify(options.build)} --output ${generator.output}`
      : "";
  const steps = [`Try it on this machine: npx postbag dev${flags}`, ...(await lastSteps())];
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
  say("\nWhat remains for you:");
  [...plan.steps, ...steps].forEach((step, index) => say(`\n${index + 1}. ${step}`));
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
  throw new Problem(NO_SITE);
}

/** What is the same on every host. */
function planFor(generator: Generator, host: HostName, toml: NetlifyToml | undefined): Plan {
  const plan = new Plan();
  planTooling(plan);
  if (generator.name === "Eleventy") planEleventy(plan);
  else {
    planOptions(plan);
    planPartials(plan, generator.name);
  }
  if (generator.name === "Jekyll") planJekyllExclude(plan, NOT_PAGES);

  const isCopied = generator.pages && !toml?.build.publish;
  const ignored = [
    "node_modules",
    ...(isCopied ? [generator.output] : []),
    ...(host === "netlify" ? [] : [".wrangler"]),
  ];
  const ignore = (text: string): string =>
    ignored.reduce((all, name) => (all.includes(name) ? all : appended(all, `${name}/\n`)), text);
  plan.edit(".gitignore", ignore, `Add ${ignored.join(" and ")} to .gitignore.`);
  return plan;
}

function planOptions(plan: Plan): void {
  // Beside their posts, other generators would take thread files for content.
  const file = posix.join(relativePath(repositoryRoot("."), "."), "_comments/{path}.json");
  plan.create(OPTIONS_FILE, formatJson({ posts: "auto", file }));
  const withPosts = (text: string): string | undefined => {
    if (text.includes('"posts"')) return text;
    const opening = /^(\uFEFF?\s*\{)(\s*)(?=")/;
    return opening.test(text) ? text.replace(opening, '$1$2"posts": "auto",$2') : undefined;
  };
  plan.edit(OPTIONS_FILE, withPosts, `In ${OPTIONS_FILE}, set "posts" to "auto".`);
}

async function deployedBranch(): Promise<string> {
  const nameOf = (ref: string): Promise<string> => git(".", "symbolic-ref", "--short", ref);
  const name = await nameOf("refs/remotes/origin/HEAD")
    .catch(() => nameOf("HEAD"))
    .catch(() => "main");
  return name.trim().replace(/^origin\//, "");
}

async function settingsToEnter(): Promise<string> {
  const remote = await git(".", "remote", "get-url", "origin").catch(() => "");
  const repo = /github\.com[:/]([\w-]+\/[\w.-]+?)(?:\.git)?\/?\s*$/.exec(remote)?.[1];
  return `
POSTBAG_TOKEN=${randomId()}
POSTBAG_EMAIL=<where moderation mail goes>
POSTBAG_SMTP_URL=smtps://<user>:<password>@<host>:465
POSTBAG_GITHUB_TOKEN=<fine-grained, this repository, Contents: read and write>
POSTBAG_GITHUB_REPO=${repo ?? "<owner>/<name>"}`;
}
