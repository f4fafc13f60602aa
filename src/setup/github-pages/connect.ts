import { existsSync } from "node:fs";
import { join } from "node:path";
import { readOptional, repositoryRoot } from "../../base/files.ts";
import { GITHUB_PAGES, OTHER_HOST } from "../../hosts/worker/hosts.ts";
import { pagesSource } from "../../services/github/about.ts";
import { HTTP_URL } from "../../settings/value-formats.ts";
import type { ConnectContext, Destination } from "../connect/destination.ts";
import { urlInGeneratorConfig } from "../connect/site-address.ts";
import type { Connector } from "../host-interface.ts";
import { CHECK_ENDPOINT, workerDestination } from "../worker/beside-site.ts";
import { workerManualSteps } from "../worker/destination.ts";
import { branchOf, pagesWorkflow, runsPostbag, WORKFLOWS } from "./find-workflow.ts";

export { isPostbagWorker as isSetUp } from "../worker/wrangler-config.ts";

const SITE_STEP = `${CHECK_ENDPOINT} Unless your workflow pushes to a branch, set the source under Settings → Pages on GitHub to GitHub Actions. Commit and push.`;

const DEPLOY_AS_USUAL = `${CHECK_ENDPOINT} Commit, push, and deploy the site as you always do.`;

export const manualSteps: Connector["manualSteps"] = (place) =>
  workerManualSteps(place.giteaUrl ? DEPLOY_AS_USUAL : SITE_STEP)(place);

/** Starts `connect` for a site on GitHub Pages, where Postbag runs in a Cloudflare Worker beside the site. */
export function open(context: ConnectContext): Promise<Destination> {
  const { repo, giteaUrl } = context;
  if (giteaUrl) return openForOwnDeploys(context);
  const workflow = pagesWorkflow();
  const deploysByActions = workflow !== undefined && !workflow.pushesToBranch;
  const setSource = `Set the source to GitHub Actions at https://github.com/${repo}/settings/pages`;
  const seeWorkflow = `See its workflow at https://github.com/${repo}/actions, and run it again if it failed.`;
  return workerDestination(context, {
    runtime: GITHUB_PAGES,
    guessedUrl: customDomain() ?? urlInGeneratorConfig() ?? defaultPagesUrl(repo),
    branch: workflow && branchOf(workflow),
    moreFiles: [join(repositoryRoot("."), WORKFLOWS)],
    manualStep: SITE_STEP,
    caution:
      workflow && !runsPostbag(workflow)
        ? `${workflow.file} is your own. npx postbag init says what it must have.`
        : undefined,
    // Asks the owner to switch the source of Pages to Actions, if the workflow needs that and it is not done.
    async settingTask(github, hasUnpushed) {
      if (!deploysByActions) return undefined;
      const source = await pagesSource(github);
      // If the token may not read the source, the owner is asked to set it together with the push.
      if (!source) return hasUnpushed ? setSource : undefined;
      return source === "workflow" ? undefined : setSource;
    },
    adviceIfLate: deploysByActions ? `${setSource}\n${seeWorkflow}` : seeWorkflow,
  });
}

/** A site on Gitea or Forgejo has the same Worker, and is deployed in whatever way its owner has. */
function openForOwnDeploys(context: ConnectContext): Promise<Destination> {
  return workerDestination(context, {
    runtime: OTHER_HOST,
    guessedUrl: urlInGeneratorConfig(),
    manualStep: DEPLOY_AS_USUAL,
    adviceIfLate: "Deploy it as you always do, with the build that npx postbag init describes.",
  });
}

function customDomain(): string | undefined {
  const folders = ["", "static/", "public/", "docs/", "source/"];
  const file = folders.map((folder) => `${folder}CNAME`).find((path) => existsSync(path));
  const text = readOptional(file ?? "CNAME", String) ?? "";
  const [domain] = text.trim().split(/\s/);
  return domain ? HTTP_URL.parse(`https://${domain}`) : undefined;
}

function defaultPagesUrl(repo: string): string {
  const [owner = "", name = ""] = repo.split("/");
  const domain = `${owner.toLowerCase()}.github.io`;
  return name.toLowerCase() === domain ? `https://${domain}` : `https://${domain}/${name}`;
}
