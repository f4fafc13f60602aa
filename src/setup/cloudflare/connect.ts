import { subPathOf } from "../../base/addresses.ts";
import { relativePath } from "../../base/files.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import { CLOUDFLARE } from "../../hosts/worker/hosts.ts";
import type { GitHubSettings } from "../../settings/settings.ts";
import { pushTask } from "../connect/checkout.ts";
import type { ConnectContext, Destination, NewSettings, Step } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { askForAddress } from "../connect/site-address.ts";
import { configuredAddress, detectGenerator } from "../generators/known-generators.ts";
import { usualBranch } from "../git-remote.ts";
import { Plan } from "../plan.ts";
import {
  askAboutWorker,
  hasSettings,
  WorkerDestination,
  workerManualSteps,
} from "../worker/destination.ts";
import { optionsStep, setOption } from "../worker/site-options.ts";
import { workerName } from "../worker/wrangler-config.ts";
import { buildVariableFor } from "./plan.ts";

export { isPostbagWorker as isSetUp } from "../worker/wrangler-config.ts";

const SITE_STEP =
  "Commit and push. On Cloudflare, connect the repository under Workers & Pages → your Worker → Settings → Build.";

export const manualSteps = workerManualSteps(SITE_STEP);

export async function open(start: ConnectContext): Promise<Destination> {
  const { dialogue, given, settingsFile } = start;
  // The site is built from this very folder, and some generators copy all but dot files.
  if (settingsFile && !/(^|\/)\./.test(relativePath(".", settingsFile))) {
    throw new Stop(
      `The build could publish ${settingsFile}, which has secrets. Move it out of the site's folder.`,
    );
  }
  const found = await askAboutWorker(start);
  // The generator's configuration may still name an old host, so a first deploy tells the address.
  const siteUrl = given.URL ?? (hasSettings(found) ? await askForAddress(dialogue) : undefined);
  return new WorkerServingSite(start, CLOUDFLARE, found, siteUrl, siteUrl);
}

class WorkerServingSite extends WorkerDestination {
  stepsFor(settings: NewSettings, trial: Step): Promise<Step[]> {
    const description = {
      what: "build the site from this folder as it is, and deploy it",
      ifNew: `set URL, and "url" in ${OPTIONS_FILE}, to its address`,
    };
    const deploy = this.deployStep(description, (deployed) => {
      if (this.address) return;
      this.address = this.stored.get("URL") ?? deployed + subPathOf(configuredAddress("."));
      setOption("url", this.address);
    });
    return Promise.resolve([
      optionsStep(settings, this.siteUrl),
      // Once commits deploy the site, this folder may be behind it, or have drafts.
      ...(hasSettings(this.found) ? [] : [deploy]),
      this.secretsStep(settings),
      trial,
      { byHand: SITE_STEP, run: () => askToConnectBuilds(this.start, settings.settings().github) },
    ]);
  }
}

async function askToConnectBuilds(start: ConnectContext, github: GitHubSettings): Promise<void> {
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
  const push = await pushTask(start, github.branch ?? (await usualBranch(start.remote)));
  if (push) start.dialogue.say(push, "warn");
}
