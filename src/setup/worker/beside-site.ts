import { readBuildInfo } from "../../publishing/read-build.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { pagesSource } from "../../services/github/about.ts";
import type { GitHubSettings } from "../../settings/settings.ts";
import { buildVariableFor } from "../cloudflare/plan.ts";
import { pushTask } from "../connect/checkout.ts";
import type { Start } from "../connect/destination.ts";
import type { Progress } from "../connect/dialogue.ts";
import { detectGenerator } from "../generators/known-generators.ts";
import { pagesWorkflow, runsPostbag } from "../github-pages/find-workflow.ts";
import { Plan } from "../plan.ts";
import { workerName } from "./wrangler-config.ts";

/* What the owner of a site with a Worker must do, so that commits deploy it. */

/** The branch whose pushes run the workflow, if it names just one. */
export function workflowBranch(): string | undefined {
  const text = pagesWorkflow()?.text ?? "";
  return /\bpush:\s*branches:\s*(?:\[\s*|-\s+)["']?([\w./-]+)["']?\s*(?:\]|\n(?!\s*-))/.exec(
    text,
  )?.[1];
}

/** Leaves the push and any switch to the owner, and ends when the site's form posts to the Worker. */
export async function awaitSite(
  start: Start,
  site: {
    host: "github-pages" | "vercel";
    address: string;
    branch: string;
    endpoint: string;
    github: GitHubSettings;
  },
): Promise<void> {
  const { dialogue, repo } = start;
  const { host, address, branch, endpoint } = site;
  const workflow = host === "github-pages" ? pagesWorkflow() : undefined;
  const theSwitch =
    workflow && !workflow.pushesToBranch
      ? `Set the source to GitHub Actions at https://github.com/${repo}/settings/pages`
      : undefined;

  async function isLive(): Promise<Progress<true>> {
    const build = await readBuildInfo({ site: deployedSite(address) }).catch(() => undefined);
    return build?.endpoint === endpoint
      ? { done: true }
      : { state: `Waiting for ${address} to be deployed.` };
  }

  if ("done" in (await isLive())) return;
  if (workflow && !runsPostbag(workflow))
    dialogue.say(`${workflow.file} is your own. npx postbag init says what it must have.`, "warn");
  await dialogue.leaveToOwner(async () => {
    const push = await pushTask(start, branch);
    // Where the token may not read that setting, it is asked for together with the push.
    const source = theSwitch && (await pagesSource(site.github));
    const needsSwitch = source ? source !== "workflow" : Boolean(push);
    return [needsSwitch && theSwitch, push].filter(Boolean).join("\n\n") || undefined;
  });
  const builds =
    host === "vercel"
      ? "See its build under Deployments at https://vercel.com/dashboard. If it has no project yet, import the repository at https://vercel.com/new"
      : `See its workflow at https://github.com/${repo}/actions, and run it again if it failed.`;
  await dialogue.leaveToOwner(async () =>
    (await dialogue.watch(dialogue.patience, isLive))
      ? undefined
      : [
          `The form at ${address} does not post to the Worker yet.`,
          theSwitch,
          builds,
          "If the site is at another address, run connect with --site.",
        ]
          .filter(Boolean)
          .join("\n"),
  );
  dialogue.say(`The form at ${address} posts to the Worker.`, "good");
}

/** For a site that the Worker serves. */
export async function askToConnectBuilds(start: Start, branch: string): Promise<void> {
  const generator = detectGenerator(".");
  const variable = generator && buildVariableFor(new Plan(), generator);
  start.dialogue.say(
    [
      "Approved comments get into the pages only if commits deploy the site.",
      "connect cannot see whether they do. If you have not yet, connect the repository:",
      `https://dash.cloudflare.com/?to=/:account/workers-and-pages → ${workerName() ?? "your Worker"} → Settings → Build`,
      `Leave the build command empty${variable ? `, and add ${variable}` : ""}.`,
    ].join("\n"),
    "warn",
  );
  const push = await pushTask(start, branch);
  if (push) start.dialogue.say(push, "warn");
}
