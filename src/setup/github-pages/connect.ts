import { existsSync } from "node:fs";
import { join } from "node:path";
import { readOptional, repositoryRoot } from "../../base/files.ts";
import { GITHUB_PAGES } from "../../hosts/worker/hosts.ts";
import { pagesSource } from "../../services/github/about.ts";
import { API } from "../../settings/value-formats.ts";
import type { ConnectContext, Destination } from "../connect/destination.ts";
import { addressInGeneratorConfig } from "../connect/site-address.ts";
import { CHECK_ENDPOINT, openWorkerBeside } from "../worker/beside-site.ts";
import { workerManualSteps } from "../worker/destination.ts";
import { pagesWorkflow, runsPostbag, WORKFLOWS, type PagesWorkflow } from "./find-workflow.ts";

export { isPostbagWorker as isSetUp } from "../worker/wrangler-config.ts";

const SITE_STEP = `${CHECK_ENDPOINT} Unless your workflow pushes to a branch, set the source under Settings → Pages on GitHub to GitHub Actions. Commit and push.`;

export const manualSteps = workerManualSteps(SITE_STEP);

export function open(start: ConnectContext): Promise<Destination> {
  const { repo } = start;
  const workflow = pagesWorkflow();
  const setSource =
    workflow && !workflow.pushesToBranch
      ? `Set the source to GitHub Actions at https://github.com/${repo}/settings/pages`
      : undefined;
  const seeWorkflow = `See its workflow at https://github.com/${repo}/actions, and run it again if it failed.`;
  return openWorkerBeside(start, {
    runtime: GITHUB_PAGES,
    guessedAddress: customDomain() ?? addressInGeneratorConfig() ?? usualPagesAddress(repo),
    branch: workflow && branchOf(workflow),
    moreFiles: [join(repositoryRoot("."), WORKFLOWS)],
    manualStep: SITE_STEP,
    caution:
      workflow && !runsPostbag(workflow)
        ? `${workflow.file} is your own. npx postbag init says what it must have.`
        : undefined,
    async settingTask(github, hasUnpushed) {
      // Where the token may not read that setting, it is asked for together with the push.
      const source = setSource && (await pagesSource(github));
      return (source ? source !== "workflow" : hasUnpushed) ? setSource : undefined;
    },
    adviceIfLate: [setSource, seeWorkflow].filter(Boolean).join("\n"),
  });
}

/** The branch whose pushes run the workflow, if it names just one. */
function branchOf({ text }: PagesWorkflow): string | undefined {
  const oneBranch = /\bpush:\s*branches:\s*(?:\[\s*|-\s+)["']?([\w./-]+)["']?\s*(?:\]|\n(?!\s*-))/;
  return oneBranch.exec(text)?.[1];
}

function customDomain(): string | undefined {
  const file = ["", "static/", "public/", "docs/", "source/"]
    .map((folder) => `${folder}CNAME`)
    .find((one) => existsSync(one));
  const domain = readOptional(file ?? "CNAME", String)
    ?.trim()
    .split(/\s/)[0];
  return domain ? API.parse(`https://${domain}`) : undefined;
}

function usualPagesAddress(repo: string): string {
  const [owner = "", name = ""] = repo.split("/");
  const domain = `${owner.toLowerCase()}.github.io`;
  return name.toLowerCase() === domain ? `https://${domain}` : `https://${domain}/${name}`;
}
