import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../../build/options-file.ts";
import type { Host } from "../../ports/services.ts";
import { readBuildInfo } from "../../publishing/read-build.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import type { GitHubSettings } from "../../settings/settings.ts";
import { pushInstruction } from "../connect/checkout.ts";
import type { ConnectContext, Destination, NewSettings, Step } from "../connect/destination.ts";
import type { Progress } from "../connect/dialogue.ts";
import { askForSiteUrl } from "../connect/site-address.ts";
import { guessBranch } from "../git-remote.ts";
import { askAboutWorker, WorkerDestination } from "./destination.ts";
import type { FoundWorker } from "./run-wrangler.ts";
import { optionsStep, setOption } from "./site-options.ts";

/*
 * `postbag connect` for a site that a static host serves, such as GitHub Pages, with Postbag in a Cloudflare Worker
 * beside it. The Worker is the `Destination`: where `connect` stores the settings that it has gathered.
 */

/** The details of one static host. */
export interface SiteHost {
  /** How the Worker behaves beside this host. */
  runtime: Host;
  guessedUrl: string | undefined;
  /** The branch that the host deploys, if its configuration says so. */
  branch?: string;
  /** What must be pushed besides the Worker's own files. */
  moreFiles?: string[];
  /** How the owner gets the host to deploy the site. */
  manualStep: string;
  /** A warning to show before the owner is asked to push. */
  caution?: string;
  /** Returns an instruction if the owner must still change a setting on the host. */
  settingTask?: (github: GitHubSettings, hasUnpushed: boolean) => Promise<string | undefined>;
  /** Where to look if the site is not deployed in time. */
  adviceIfLate: string;
}

export const CHECK_ENDPOINT = `In ${OPTIONS_FILE}, see that "endpoint" is the Worker's address.`;

export async function workerDestination(
  context: ConnectContext,
  siteHost: SiteHost,
): Promise<Destination> {
  const found = await askAboutWorker(context);
  const siteUrl =
    context.given.URL ?? siteHost.guessedUrl ?? (await askForSiteUrl(context.dialogue));
  return new WorkerBesideSite(context, siteHost, found, siteUrl);
}

class WorkerBesideSite extends WorkerDestination {
  readonly branch: string | undefined;

  constructor(
    context: ConnectContext,
    readonly siteHost: SiteHost,
    found: FoundWorker,
    override readonly siteUrl: string,
  ) {
    const endpoint = context.given.POSTBAG_ENDPOINT ?? readOptions(".").endpoint;
    // `UNKNOWN_HOST` is the placeholder that `init` writes until the Worker has an address.
    const workerUrl = endpoint?.includes(UNKNOWN_HOST) ? undefined : endpoint?.replace(/\/+$/, "");
    super(context, siteHost.runtime, found, siteUrl, workerUrl);
    this.branch = siteHost.branch;
  }

  /** The steps of `connect`, in order. The last one, `trial`, sends a test comment through the live site. */
  stepsFor(settings: NewSettings, trial: Step): Promise<Step[]> {
    const github = (): GitHubSettings => settings.settings().github;
    // Added to the step's description if the Worker has no address yet.
    const ifNew = `set "endpoint" in ${OPTIONS_FILE} to its address`;
    return Promise.resolve([
      optionsStep(settings, this.siteUrl, this.siteHost.guessedUrl),
      this.deployStep({ what: "deploy the Worker", ifNew }, async (deployedUrl) => {
        if (!(await this.#mayReplaceEndpoint(deployedUrl))) return;
        this.workerUrl = deployedUrl;
        setOption("endpoint", deployedUrl);
      }),
      this.secretsStep(settings),
      { manualFallback: this.siteHost.manualStep, run: () => this.#awaitSite(github()) },
      trial,
    ]);
  }

  /** Asks before replacing another `endpoint`, which may be the owner's custom domain for this Worker. */
  async #mayReplaceEndpoint(deployedUrl: string): Promise<boolean> {
    const { dialogue } = this.context;
    if (!this.workerUrl || this.workerUrl === deployedUrl) return true;
    const question = `The option endpoint is ${this.workerUrl}, which is not that address.`;
    if (!dialogue.mayAsk) dialogue.say(`${question} It stays as it is.`, "warn");
    const answers: ["keep" | "replace", string][] = [
      ["keep", "Keep it"],
      ["replace", "Replace it"],
    ];
    return dialogue.mayAsk && (await dialogue.choose(question, answers)) === "replace";
  }

  /** Has the owner push and set the host up, then waits until the live site's form posts to the Worker. */
  async #awaitSite(github: GitHubSettings): Promise<void> {
    const { context, siteHost, siteUrl } = this;
    const { dialogue } = context;
    const checkLive = async (): Promise<Progress<true>> => {
      const build = await readBuildInfo({ site: deployedSite(siteUrl) }).catch(() => undefined);
      if (build?.endpoint === (this.workerUrl ?? "")) return { result: true };
      return { state: `Waiting for ${siteUrl} to be deployed.` };
    };
    if ("result" in (await checkLive())) return;

    if (siteHost.caution) dialogue.say(siteHost.caution, "warn");
    const branch = github.branch ?? this.branch ?? (await guessBranch(context.remote));
    // `leaveToOwner` shows the task that its callback returns, and calls it again until there is none.
    await dialogue.leaveToOwner(async () => {
      const push = await pushInstruction(context, branch, siteHost.moreFiles);
      const setting = await siteHost.settingTask?.(github, push !== undefined);
      return [setting, push].filter(Boolean).join("\n\n") || undefined;
    });
    const lateAdvice =
      `The form at ${siteUrl} does not post to the Worker yet.\n${siteHost.adviceIfLate}\n` +
      "If the site is at another address, run connect with --site.";
    await dialogue.leaveToOwner(async () =>
      (await dialogue.poll(dialogue.ownerTimeout, checkLive)) ? undefined : lateAdvice,
    );
    dialogue.say(`The form at ${siteUrl} posts to the Worker.`, "good");
  }
}
