import { dump } from "js-yaml";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import { bakeCommand, commandFor, type SiteGenerator } from "../generators/known-generators.ts";
import { hasOldPagesGem, planLinuxPlatform } from "../generators/ruby.ts";
import { generatorVersion } from "../generators/versions.ts";
import { guessBranch } from "../git-remote.ts";
import type { Planner } from "../host-interface.ts";
import { hostInstallCommand, pnpmVersion, packageManager } from "../node-tools.ts";
import { planEndpoint } from "../plan-options.ts";
import type { Plan } from "../plan.ts";
import { planWorkerBeside } from "../worker/wrangler-config.ts";
import {
  adviceOn,
  adviceOnOwnDeploys,
  branchFault,
  pagesWorkflow,
  WORKFLOWS,
} from "./find-workflow.ts";

const BASE_PATH = "${{ steps.pages.outputs.base_path }}";

/** For each generator's default command, the flag that tells it the URL or sub-path of the Pages site. */
const URL_FLAGS: Partial<Record<string, string>> = {
  hugo: '--baseURL "$URL/"',
  "bundle exec jekyll build": `--baseurl "${BASE_PATH}"`,
  "npx @11ty/eleventy": `--pathprefix "${BASE_PATH}/"`,
  "zola build": '--base-url "$URL"',
  "npx astro build": `--base "${BASE_PATH}/"`,
};

/**
 * Plans what `init` writes for GitHub Pages: a Cloudflare Worker, and a workflow that builds and deploys. A
 * repository on Gitea or Forgejo gets the Worker alone.
 */
export const planSite: Planner["planSite"] = async (plan, generator, { endpoint, giteaUrl }) => {
  planWorkerBeside(plan, giteaUrl ? { vars: { SITE_HOST: "other" } } : {});
  if (giteaUrl) plan.ownerTasks.push(adviceOnOwnDeploys(generator));
  else planWorkflow(plan, generator, await guessBranch());
  planEndpoint(plan, endpoint);
  const fault = !giteaUrl && (await branchFault());
  if (fault) plan.ownerTasks.push(fault);
};

function planWorkflow(plan: Plan, generator: SiteGenerator, branch: string): void {
  const existing = pagesWorkflow();
  if (existing) return void plan.ownerTasks.push(...adviceOn(existing, generator));
  const root = repositoryRoot(".");
  const workflow = workflowFor(plan, generator, relativePath(root, "."), branch);
  plan.create(join(root, WORKFLOWS, "pages.yml"), dump(workflow, { lineWidth: -1 }));
  if (/^npm run/.test(generator.build ?? "")) {
    plan.ownerTasks.push(
      "If the site is under /repo/, give your generator that sub-path: the workflow cannot pass it to a script.",
    );
  }
  plan.ownerTasks.push(
    `The workflow deploys the branch ${branch}. If that is not the one, change it in ${WORKFLOWS}/pages.yml.`,
  );
}

function workflowFor(plan: Plan, generator: SiteGenerator, folder: string, branch: string): object {
  const inSite = (path: string): string => posix.join(folder, path);
  const builtSite = { path: inSite(generator.output), "include-hidden-files": true };
  const steps = [
    // Postbag's build step reads the git history to learn which changes to comments it includes.
    { uses: "actions/checkout@v5", with: { "fetch-depth": 200, submodules: "recursive" } },
    { uses: "actions/setup-node@v5", with: { "node-version": 24, "package-manager-cache": false } },
    { id: "pages", uses: "actions/configure-pages@v6" },
    ...packageManagerSteps(inSite("package.json")),
    { run: hostInstallCommand() },
    ...buildSteps(plan, generator, folder || "."),
    { uses: "actions/upload-pages-artifact@v5", with: builtSite },
    { id: "deploy", uses: "actions/deploy-pages@v5" },
  ];
  const job = {
    "runs-on": "ubuntu-latest",
    environment: { name: "github-pages", url: "${{ steps.deploy.outputs.page_url }}" },
    ...(folder && { defaults: { run: { "working-directory": folder } } }),
    steps,
  };
  return {
    name: "Build, bake and deploy",
    on: { push: { branches: [branch] }, workflow_dispatch: {} },
    permissions: { contents: "read", pages: "write", "id-token": "write" },
    concurrency: { group: "pages", "cancel-in-progress": false },
    jobs: { deploy: job },
  };
}

/** Steps that put the owner's version of pnpm or Yarn on PATH, where the site's scripts look for it. */
function packageManagerSteps(manifest: string): object[] {
  const manager = packageManager();
  if (manager === "npm") return [];
  if (manager === "yarn") return [{ run: "corepack enable" }];
  // `planTooling` has already pinned pnpm's version in package.json, if there was a version to find.
  const isPinned = pnpmVersion() && existsSync("package.json");
  const inputs = isPinned ? { package_json_file: manifest } : { version: 10 };
  return [{ uses: "pnpm/action-setup@v4", with: inputs }];
}

function pipInstall(defaultPackages: string): object {
  const packages = existsSync("requirements.txt") ? "-r requirements.txt" : defaultPackages;
  return { run: `pip install ${packages}` };
}

function buildSteps(plan: Plan, generator: SiteGenerator, folder: string): object[] {
  const { name, build = "", output } = generator;
  const env = {
    URL: "${{ steps.pages.outputs.base_url }}",
    ...(name === "Jekyll" && { JEKYLL_ENV: "production" }),
  };
  // Without a Gemfile, or with an old github-pages gem, a site relies on the Ruby, themes and plugins of
  // GitHub's own build. That build runs as root, hence the chown.
  const needsGitHubsJekyll =
    build === "jekyll build" || (build === "bundle exec jekyll build" && hasOldPagesGem());
  if (needsGitHubsJekyll) {
    const folders = { source: folder, destination: posix.join(folder, output) };
    return [
      { uses: "actions/jekyll-build-pages@v1", with: folders },
      { run: `sudo chown -R "$USER" ${output}` },
      { run: bakeCommand(output), env },
    ];
  }
  const buildWithUrl = [build, URL_FLAGS[build]].filter(Boolean).join(" ");
  const run = commandFor({ ...generator, build: buildWithUrl });
  return [...installGeneratorSteps(plan, generator, folder), { run, env }];
}

function installGeneratorSteps(plan: Plan, generator: SiteGenerator, folder: string): object[] {
  const version = generatorVersion(plan, generator)?.version ?? "latest";
  if (generator.name === "Jekyll") planLinuxPlatform(plan);
  const ruby = existsSync(".ruby-version") ? ".ruby-version" : "3.3";
  const rubyInputs = { "ruby-version": ruby, "bundler-cache": true, "working-directory": folder };
  const stepsByGenerator: Partial<Record<string, object[]>> = {
    Hugo: [
      { uses: "peaceiris/actions-hugo@v3", with: { "hugo-version": version, extended: true } },
      { run: "sudo snap install dart-sass" },
    ],
    MkDocs: [pipInstall("mkdocs-material")],
    Pelican: [pipInstall('"pelican[markdown]"')],
    Quarto: [{ uses: "quarto-dev/quarto-actions/setup@v2" }],
    Zola: [{ uses: "taiki-e/install-action@v2", with: { tool: `zola@${version}` } }],
    Jekyll: [{ uses: "ruby/setup-ruby@v1", with: rubyInputs }],
  };
  return stepsByGenerator[generator.name] ?? [];
}
