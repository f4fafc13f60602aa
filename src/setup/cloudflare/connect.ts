import { subPathOf } from "../../base/addresses.ts";
import { relativePath } from "../../base/files.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import { CLOUDFLARE } from "../../hosts/worker/hosts.ts";
import { pushInstruction } from "../connect/checkout.ts";
import type { ConnectContext, Destination, NewSettings, Step } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { askForSiteUrl } from "../connect/site-address.ts";
import { configuredUrl, detectGenerator } from "../generators/known-generators.ts";
import { guessBranch } from "../git-remote.ts";
import { Plan } from "../plan.ts";
import {
  askAboutWorker,
  hasSettings,
  WorkerDestination,
  workerManualSteps,
} from "../worker/destination.ts";
import { optionsStep, setOption } from "../worker/site-options.ts";
import { workerName } from "../worker/wrangler-config.ts";
import { buildSettingsFor } from "./plan.ts";

export { isPostbagWorker as isSetUp } from "../worker/wrangler-config.ts";

const SITE_STEP =
  "Commit and push. On Cloudflare, connect the repository under Workers & Pages → your Worker → Settings → Build.";

export const manualSteps = workerManualSteps(SITE_STEP);

/** Starts `connect` for a site on Cloudflare, where one Worker serves the site and runs Postbag. */
export async function open(context: ConnectContext): Promise<Destination> {
  const { dialogue, given, settingsFile } = context;
  // The site is built from this very folder, and some generators copy all but dot files. A path that leads
  // out of the folder starts with `..`, so it passes too.
  if (settingsFile && !/(^|\/)\./.test(relativePath(".", settingsFile))) {
    const danger = `The build could publish ${settingsFile}, which has secrets.`;
    throw new Stop(`${danger} Move it out of the site's folder.`);
  }
  const worker = await askAboutWorker(context);
  // A new site takes its URL from the first deploy, since the generator's configuration may name an old host.
  const siteUrl = given.URL ?? (hasSettings(worker) ? await askForSiteUrl(dialogue) : undefined);
  return new WorkerServingSite(context, CLOUDFLARE, worker, siteUrl, siteUrl);
}

class WorkerServingSite extends WorkerDestination {
  /** Lists the steps that take the site live. `trial` is the step that sends a test comment. */
  stepsFor(settings: NewSettings, trial: Step): Promise<Step[]> {
    const what = "build the site from this folder as it is, and deploy it";
    const ifNew = `set URL, and "url" in ${OPTIONS_FILE}, to its address`;
    const deploy = this.deployStep({ what, ifNew }, (deployedUrl) => {
      // The Worker's URL is the site's. If it was not known, it is recorded now, with any sub-path such as /blog.
      if (this.workerUrl) return;
      this.workerUrl = this.stored.get("URL") ?? deployedUrl + subPathOf(configuredUrl("."));
      setOption("url", this.workerUrl);
    });
    return Promise.resolve([
      optionsStep(settings, this.siteUrl),
      // A Worker that is already set up is not deployed: this folder may be behind the site, or have drafts.
      ...(hasSettings(this.found) ? [] : [deploy]),
      this.secretsStep(settings),
      trial,
      { manualFallback: SITE_STEP, run: () => askToConnectBuilds(this.context, settings) },
    ]);
  }
}

async function askToConnectBuilds(context: ConnectContext, settings: NewSettings): Promise<void> {
  const { github } = settings.settings();
  const generator = detectGenerator(".");
  const buildSettings = generator && buildSettingsFor(new Plan(), generator);
  const inDashboard = [
    "connect cannot see whether they do. If you have not yet, connect the repository:",
    `https://dash.cloudflare.com/?to=/:account/workers-and-pages → ${workerName() ?? "your Worker"} → Settings → Build`,
    `There, ${buildSettings ?? "leave the build command empty."}`,
  ];
  const inOwnCi = [
    "Cloudflare cannot build from this repository's server, so have each push run: npx wrangler deploy",
  ];
  context.dialogue.say(
    [
      "Approved comments get into the pages only if commits deploy the site.",
      ...(context.giteaUrl ? inOwnCi : inDashboard),
    ].join("\n"),
    "warn",
  );
  const push = await pushInstruction(context, github.branch ?? (await guessBranch(context.remote)));
  if (push) context.dialogue.say(push, "warn");
}
