import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { filesUnder, repositoryRoot } from "../../base/files.ts";
import { NODE_NEEDED } from "../../base/node-version.ts";
import { git } from "../../services/git.ts";
import { bakeCommand, type SiteGenerator } from "../generators/known-generators.ts";
import { guessBranch } from "../git-remote.ts";
import { hostInstallCommand } from "../node-tools.ts";
import { withLines } from "../plan.ts";

export const WORKFLOWS = ".github/workflows";

const WRITTEN_BY_INIT = /^name: Build, bake/m;
const DEPLOYS_ARTIFACT = /actions\/deploy-pages/;
/** Actions and commands that build and push in one step, which leaves no place for `postbag bake` between. */
const BUILDS_AND_PUSHES =
  /mkdocs gh-deploy|mkdocs-deploy-gh-pages|(jekyll|zola)-deploy-action|jekyll-action|docusaurus deploy|quarto-actions\/publish/;
const PUSHES = /gh-pages|github-pages-deploy|ghp-import|ghaction-github-pages|hexo deploy/;

/** Branch filters and conditions. These can name gh-pages although the workflow does not push to it. */
const BRANCH_FILTERS = /\bbranches(-ignore)?:.*|^\s*- ["']?gh-pages["']?\s*$|^\s*if:.*/gm;

export interface PagesWorkflow {
  file: string;
  /** The YAML, without its comment lines. */
  text: string;
  /** Whether the workflow pushes the built site to a branch, which must then stay the source of Pages. */
  pushesToBranch: boolean;
}

function allWorkflows(): Pick<PagesWorkflow, "file" | "text">[] {
  const folder = join(repositoryRoot("."), WORKFLOWS);
  return (existsSync(folder) ? filesUnder(folder) : [])
    .filter((name) => /\.ya?ml$/.test(name))
    .map((name) => relative(".", join(folder, name)))
    .map((file) => ({ file, text: readFileSync(file, "utf8").replace(/^\s*#.*/gm, "") }));
}

/** For a site on another host: names each workflow that builds it too, and so may be what really deploys it. */
export function adviceOnOtherBuilds(generator: SiteGenerator): string[] {
  const mentionsGenerator = new RegExp(
    `\\b${generator.name.startsWith("Eleventy") ? "eleventy|11ty" : generator.name}\\b`,
    "i",
  );
  return allWorkflows()
    .filter(({ text }) => mentionsGenerator.test(text) && !text.includes("postbag"))
    .map(({ file, text }) =>
      withLines(
        `${file} uses ${generator.name} too. If it is what deploys the site, see that it has:`,
        needsOfBuild(generator, text).join("\n"),
      ),
    );
}

/** Finds the GitHub Actions workflow that deploys the site to GitHub Pages, if there is one. */
export function pagesWorkflow(): PagesWorkflow | undefined {
  const workflows = allWorkflows();
  const deploying = workflows.find(({ text }) => DEPLOYS_ARTIFACT.test(text));
  if (deploying) return { ...deploying, pushesToBranch: false };
  const pushing = workflows.find(
    ({ text }) => PUSHES.test(text.replace(BRANCH_FILTERS, "")) || BUILDS_AND_PUSHES.test(text),
  );
  return pushing && { ...pushing, pushesToBranch: true };
}

export function runsPostbag({ text }: PagesWorkflow): boolean {
  return text.includes("postbag") || WRITTEN_BY_INIT.test(text);
}

/** The branch whose pushes run the workflow, if `push: branches:` lists just one, as `[main]` or `- main`. */
export function branchOf({ text }: PagesWorkflow): string | undefined {
  const oneBranch = /\bpush:\s*branches:\s*(?:\[\s*|-\s+)["']?([\w./-]+)["']?\s*(?:\]|\n(?!\s*-))/;
  return oneBranch.exec(text)?.[1];
}

/** Says so if the workflow waits for pushes to a branch that is no longer the site's, as after a renaming. */
export async function branchFault(): Promise<string | undefined> {
  const workflow = pagesWorkflow();
  const deployed = workflow && branchOf(workflow);
  if (!deployed) return undefined;
  const committedTo = process.env.POSTBAG_GITHUB_BRANCH || (await likelyBranch(deployed));
  if (committedTo === deployed) return undefined;
  return (
    `${workflow.file} deploys the branch ${deployed}, but comments are committed to ${committedTo}, so ` +
    `they are never deployed. Change the branch in that file, or name it in POSTBAG_GITHUB_BRANCH.`
  );
}

/** The checkout's idea of the remote's default branch can be older than a renaming, so its own branches count too. */
async function likelyBranch(deployed: string): Promise<string> {
  const names = await git(".", "branch", "--format=%(refname:short)").catch(() => "");
  const local = names.split("\n").filter(Boolean);
  if (local.length === 0) return deployed;
  const guess = await guessBranch();
  return local.includes(guess)
    ? guess
    : (local.find((name) => name === deployed) ?? local.find((name) => name === "main") ?? guess);
}

/** Lists what the owner must change in an existing workflow for Postbag to work. */
export function adviceOn(workflow: PagesWorkflow, generator: SiteGenerator): string[] {
  const { file, text } = workflow;
  const advice = runsPostbag(workflow) ? [] : [requirementsFor(workflow, generator)];
  const dropsDotFiles = /upload-pages-artifact@v[4-9]/.test(text) && !/hidden-files/.test(text);
  if (!dropsDotFiles) return advice;
  const dotFileAdvice = WRITTEN_BY_INIT.test(text)
    ? `An earlier init wrote ${file}. It leaves out .well-known/, and builds with other versions than yours. Delete it and run init again.`
    : `${file} leaves out .well-known/ and other dot files. To keep them, give it upload-pages-artifact@v5 with include-hidden-files: true.`;
  return [...advice, dotFileAdvice];
}

/** Tells the owner of a repository on Gitea or Forgejo what their own way of deploying must do. */
export function adviceOnOwnDeploys(generator: SiteGenerator): string {
  const opening =
    "Deploy the site as you do now, at best on each push, since Postbag commits each comment.";
  return withLines(`${opening} See that the build has:`, needsOfBuild(generator, "").join("\n"));
}

/** `text` is the owner's workflow, if there is one. */
function needsOfBuild({ name, output, pages }: SiteGenerator, text: string): string[] {
  return [
    "fetch-depth: 200 or 0 for the checkout",
    NODE_NEEDED,
    hostInstallCommand(),
    BUILDS_AND_PUSHES.test(text) && "one step that builds, and another that pushes what is built",
    name !== "Eleventy" &&
      `after the build, ${bakeCommand(output, text ? undefined : pages)}, with the folder that has the home page`,
    /^\s*paths:/m.test(text) && "the thread files and .postbag-rebuild among its paths",
  ].filter((need) => need !== false);
}

function requirementsFor(workflow: PagesWorkflow, generator: SiteGenerator): string {
  const { file, text, pushesToBranch } = workflow;
  const needs = needsOfBuild(generator, text);
  const sourceNote = pushesToBranch
    ? " It pushes the site to a branch, so leave the source under Settings → Pages as it is."
    : "";
  return withLines(`${file} is your own.${sourceNote} See that it has:`, needs.join("\n"));
}
