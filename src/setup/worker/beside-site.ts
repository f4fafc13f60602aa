import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../../build/options-file.ts";
import type { Host } from "../../ports/services.ts";
import { readBuildInfo } from "../../publishing/read-build.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import type { GitHubSettings } from "../../settings/settings.ts";
import { pushTask } from "../connect/checkout.ts";
import type { ConnectContext, Destination, NewSettings, Step } from "../connect/destination.ts";
import type { Progress } from "../connect/dialogue.ts";
import { askForAddress } from "../connect/site-address.ts";
import { usualBranch } from "../git-remote.ts";
import { askAboutWorker, WorkerDestination } from "./destination.ts";
import type { FoundWorker } from "./run-wrangler.ts";
import { optionsStep, setOption } from "./site-options.ts";

/* `connect` for a site whose files another host serves, with the Worker beside it. */

/** What differs between the hosts of the site's files. */
export interface SiteHost {
  runtime: Host;
  guessedAddress: string | undefined;
  /** The branch that it deploys, where its configuration says so. */
  branch?: string;
  /** What must be pushed besides the Worker's own files. */
  moreFiles?: string[];
  manualStep: string;
  /** To be said before the owner is asked to push. */
  caution?: string;
  /** What the owner must still switch on there, if anything. */
  settingTask?: (github: GitHubSettings, hasUnpushed: boolean) => Promise<string | undefined>;
  /** Where to look if the site is not deployed in time. */
  adviceIfLate: string;
}

export const CHECK_ENDPOINT = `In ${OPTIONS_FILE}, see that "endpoint" is the Worker's address.`;

export async function openWorkerBeside(
  start: ConnectContext,
  siteHost: SiteHost,
): Promise<Destination> {
  const found = await askAboutWorker(start);
  const siteUrl =
    start.given.URL ?? siteHost.guessedAddress ?? (await askForAddress(start.dialogue));
  return new WorkerBesideSite(start, siteHost, found, siteUrl);
}

class WorkerBesideSite extends WorkerDestination {
  readonly branch: string | undefined;

  constructor(
    start: ConnectContext,
    readonly siteHost: SiteHost,
    found: FoundWorker,
    override readonly siteUrl: string,
  ) {
    const endpoint = start.given.POSTBAG_ENDPOINT ?? readOptions(".").endpoint;
    const address = endpoint?.includes(UNKNOWN_HOST) ? undefined : endpoint?.replace(/\/+$/, "");
    super(start, siteHost.runtime, found, siteUrl, address);
    this.branch = siteHost.branch;
  }

  stepsFor(settings: NewSettings, trial: Step): Promise<Step[]> {
    const ifNew = `set "endpoint" in ${OPTIONS_FILE} to its address`;
    return Promise.resolve([
      optionsStep(settings, this.siteUrl, this.siteHost.guessedAddress),
      this.deployStep({ what: "deploy the Worker", ifNew }, async (deployed) => {
        if (await this.#mayReplaceEndpoint(deployed))
          setOption("endpoint", (this.address = deployed));
      }),
      this.secretsStep(settings),
      { byHand: this.siteHost.manualStep, run: () => this.#awaitSite(settings.settings().github) },
      trial,
    ]);
  }

  /** An address that is there already may be a domain of the owner's for this Worker. */
  async #mayReplaceEndpoint(deployed: string): Promise<boolean> {
    const { dialogue } = this.start;
    if (!this.address || this.address === deployed) return true;
    const question = `The option endpoint is ${this.address}, which is not that address.`;
    if (!dialogue.mayAsk) dialogue.say(`${question} It stays as it is.`, "warn");
    const answers: ["keep" | "replace", string][] = [
      ["keep", "Keep it"],
      ["replace", "Replace it"],
    ];
    return dialogue.mayAsk && (await dialogue.choose(question, answers)) === "replace";
  }

  /** Leaves the push and any switch to the owner, and ends when the site's form posts to the Worker. */
  async #awaitSite(github: GitHubSettings): Promise<void> {
    const { start, siteHost, siteUrl } = this;
    const { dialogue } = start;
    const isLive = async (): Promise<Progress<true>> => {
      const build = await readBuildInfo({ site: deployedSite(siteUrl) }).catch(() => undefined);
      return build?.endpoint === (this.address ?? "")
        ? { done: true }
        : { state: `Waiting for ${siteUrl} to be deployed.` };
    };
    if ("done" in (await isLive())) return;

    if (siteHost.caution) dialogue.say(siteHost.caution, "warn");
    const branch = github.branch ?? this.branch ?? (await usualBranch(start.remote));
    await dialogue.leaveToOwner(async () => {
      const push = await pushTask(start, branch, siteHost.moreFiles);
      const setting = await siteHost.settingTask?.(github, push !== undefined);
      return [setting, push].filter(Boolean).join("\n\n") || undefined;
    });
    const late =
      `The form at ${siteUrl} does not post to the Worker yet.\n${siteHost.adviceIfLate}\n` +
      "If the site is at another address, run connect with --site.";
    await dialogue.leaveToOwner(async () =>
      (await dialogue.watch(dialogue.ownerTimeout, isLive)) ? undefined : late,
    );
    dialogue.say(`The form at ${siteUrl} posts to the Worker.`, "good");
  }
}
