import { dump } from "js-yaml";
import { existsSync, readFileSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { filesUnder, relativePath, repositoryRoot } from "../../base/files.ts";
import { NODE_NEEDED } from "../../base/node-version.ts";
import { bakeCommand, commandFor, type Generator } from "../../build/generators.ts";
import { withLines, type Plan } from "../../build/setup/plan.ts";
import { packageManager } from "../../build/setup/tooling.ts";

const FOLDER = ".github/workflows";
const BASE_PATH = "${{ steps.pages.outputs.base_path }}";

/** How each generator's usual command is told where GitHub Pages puts the site. */
const ADDRESS_FLAGS: Partial<Record<string, string>> = {
  hugo: '--baseURL "$URL/"',
  "bundle exec jekyll build": `--baseurl "${BASE_PATH}"`,
  "npx @11ty/eleventy": `--pathprefix "${BASE_PATH}/"`,
  "zola build": '--base-url "$URL"',
  "npx astro build": `--base "${BASE_PATH}/"`,
};

const INSTALL = { npm: "npm ci", pnpm: "corepack pnpm install", yarn: "corepack yarn install" };

/** The site's own workflow that deploys to GitHub Pages, if it has one. */
export function pagesWorkflow(): string | undefined {
  const folder = join(repositoryRoot("."), FOLDER);
  const files = existsSync(folder) ? filesUnder(folder).map((name) => join(folder, name)) : [];
  return files
    .filter((file) => /\.ya?ml$/.test(file))
    .find((file) => /deploy-pages|gh-pages|github-pages-deploy/.test(readFileSync(file, "utf8")));
}

export function planWorkflow(plan: Plan, generator: Generator, branch: string): void {
  const root = repositoryRoot(".");
  const own = pagesWorkflow();
  if (!own) {
    const text = dump(workflowFor(generator, relativePath(root, "."), branch), { lineWidth: -1 });
    plan.create(join(root, FOLDER, "pages.yml"), text);
    if (/^npm run/.test(generator.build ?? "")) {
      plan.steps.push(
        "If the site is under /repo/, give your generator that sub-path: the workflow cannot pass it to a script.",
      );
    }
    plan.steps.push(
      `The workflow deploys the branch ${branch}. If that is not the one, change it in ${FOLDER}/pages.yml.`,
    );
  } else if (!/postbag|^name: Build, bake/im.test(readFileSync(own, "utf8"))) {
    const bake =
      generator.name === "Eleventy"
        ? []
        : [
            `after the build, ${bakeCommand(generator.output)}, with the folder that has the home page`,
          ];
    const needs = [
      "fetch-depth: 200 or 0 for the checkout",
      NODE_NEEDED,
      INSTALL[packageManager()],
      ...bake,
    ];
    plan.steps.push(
      withLines(`${relative(".", own)} is your own. See that it has:`, needs.join("\n")),
    );
  }
}

function workflowFor(generator: Generator, folder: string, branch: string): object {
  const inSite = (path: string): string => posix.join(folder, path);
  const steps = [
    // The build reads in the history which comments it has.
    { uses: "actions/checkout@v5", with: { "fetch-depth": 200, submodules: "recursive" } },
    { uses: "actions/setup-node@v5", with: { "node-version": 24, "package-manager-cache": false } },
    { id: "pages", uses: "actions/configure-pages@v5" },
    { run: INSTALL[packageManager()] },
    ...buildSteps(generator, folder || "."),
    { uses: "actions/upload-pages-artifact@v4", with: { path: inSite(generator.output) } },
    { id: "deploy", uses: "actions/deploy-pages@v4" },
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

function pipInstall(usual: string): object {
  return { run: `pip install ${existsSync("requirements.txt") ? "-r requirements.txt" : usual}` };
}

function buildSteps(generator: Generator, folder: string): object[] {
  const { name, build = "", output } = generator;
  const env = {
    URL: "${{ steps.pages.outputs.base_url }}",
    ...(name === "Jekyll" && { JEKYLL_ENV: "production" }),
  };
  // With no Gemfile, a site counts on the themes and plugins of GitHub's own build, which runs as root.
  if (build === "jekyll build") {
    return [
      {
        uses: "actions/jekyll-build-pages@v1",
        with: { source: folder, destination: posix.join(folder, output) },
      },
      { run: `sudo chown -R "$USER" ${output}` },
      { run: bakeCommand(output), env },
    ];
  }
  const tools = {
    Hugo: { uses: "peaceiris/actions-hugo@v3", with: { "hugo-version": "latest", extended: true } },
    MkDocs: pipInstall("mkdocs-material"),
    Pelican: pipInstall('"pelican[markdown]"'),
    Quarto: { uses: "quarto-dev/quarto-actions/setup@v2" },
    Zola: { uses: "taiki-e/install-action@zola" },
    Jekyll: {
      uses: "ruby/setup-ruby@v1",
      with: { "ruby-version": "3.3", "bundler-cache": true, "working-directory": folder },
    },
  }[name];
  const run = commandFor({
    ...generator,
    build: [build, ADDRESS_FLAGS[build]].filter(Boolean).join(" "),
  });
  return [...(tools ? [tools] : []), { run, env }];
}
