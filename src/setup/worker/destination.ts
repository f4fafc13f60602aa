import { SECOND } from "../../base/time.ts";
import { UNKNOWN_HOST } from "../../build/options-file.ts";
import { readWorkerSettings } from "../../hosts/worker/hosts.ts";
import type { Host } from "../../ports/services.ts";
import type { Environment } from "../../settings/reader.ts";
import type { HostedSettings } from "../../settings/settings.ts";
import {
  describeChanges,
  repositorySettings,
  settingsByHand,
  type ConnectContext,
  type Destination,
  type NewSettings,
  type RepositoryPlace,
  type Step,
  type Values,
} from "../connect/destination.ts";
import { Stop, type Progress } from "../connect/dialogue.ts";
import { urlInOptions } from "../connect/site-address.ts";
import type { Connector } from "../host-interface.ts";
import * as wrangler from "./run-wrangler.ts";
import { variablesInWrangler, workerName } from "./wrangler-config.ts";

/* The part of `postbag connect` that deploys a Cloudflare Worker and stores the settings as its secrets. */

const DEPLOY_BY_HAND = "With Node.js 22.19 or later, run: npx wrangler deploy";

function secretsByHand(place: RepositoryPlace): string {
  const how =
    "Put these into a file outside the site, and run: npx wrangler secret bulk <that file>";
  return settingsByHand(how, place, "URL=<the site's address>");
}

/** Lists the manual steps. `siteStep` is the host's instruction for making commits deploy the site. */
export function workerManualSteps(siteStep: string): Connector["manualSteps"] {
  return (place) => ({ deploy: DEPLOY_BY_HAND, secrets: secretsByHand(place), site: siteStep });
}

export function askAboutWorker(context: ConnectContext): Promise<wrangler.FoundWorker> {
  const { dialogue, given } = context;
  // Cloudflare does not tell a Worker the site's URL, so the URL is one of its settings.
  const siteUrl = context.givenUrl ?? urlInOptions();
  if (siteUrl) given.URL = siteUrl;
  dialogue.say(
    "Asking Cloudflare about the Worker, through its tool wrangler. That may ask you to log in.",
  );
  return wrangler.findWorker();
}

export function hasSettings({ secrets }: wrangler.FoundWorker): boolean {
  return secrets.includes("URL") && secrets.includes("POSTBAG_GITHUB_REPO");
}

/** The Worker as the place where settings are stored. Each host's subclass puts the steps in its own order. */
export abstract class WorkerDestination implements Destination {
  readonly name = `the Worker ${workerName() ?? "of this site"} on Cloudflare`;
  readonly stored: Destination["stored"];
  readonly derived: Values;

  constructor(
    readonly context: ConnectContext,
    readonly host: Host,
    readonly found: wrangler.FoundWorker,
    readonly siteUrl: string | undefined,
    /** The Worker's own URL. It may be unknown until the first deploy. */
    protected workerUrl: string | undefined,
  ) {
    const secretsWithoutValues = found.secrets.map((name) => [name, undefined] as const);
    this.stored = new Map([...secretsWithoutValues, ...variablesInWrangler()]);
    this.derived = { ...(siteUrl && { URL: siteUrl }), ...repositorySettings(context) };
    if (siteUrl)
      context.dialogue.say(
        `The site is taken to be at ${siteUrl}\nIf it is not, stop, and name it with --site.`,
      );
    if (hasSettings(found) && !workerUrl)
      throw new Stop(
        `Postbag runs in ${this.name} already, and this site does not name it. Nothing was changed.\n` +
          "If it is another site's, give this one another name in the Wrangler configuration.\n" +
          "If it is this site's, run: npx postbag init --endpoint <its address>",
      );
  }

  abstract stepsFor(settings: NewSettings, trial: Step): Promise<Step[]>;

  deskBaseUrl(): string | undefined {
    return this.workerUrl;
  }

  read(environment: Environment): HostedSettings {
    return readWorkerSettings(environment, this.host, this.workerUrl ?? `https://${UNKNOWN_HOST}`);
  }

  /** The deploy step. `what` describes it. `saveUrl` records the URL, and `ifNew` tells the owner where. */
  protected deployStep(
    { what, ifNew }: { what: string; ifNew: string },
    saveUrl: (deployedUrl: string) => Promise<void> | void,
  ): Step {
    const overwriteWarning = this.found.exists !== false && "  in place of any Worker of that name";
    return {
      change: [what, overwriteWarning, !this.workerUrl && ifNew].filter(Boolean).join("\n"),
      manualFallback: DEPLOY_BY_HAND,
      run: async () => {
        const deployedUrl = await wrangler.deployWorker();
        this.context.dialogue.say(`The Worker is deployed at ${deployedUrl}`, "good");
        await saveUrl(deployedUrl);
      },
    };
  }

  protected secretsStep(settings: NewSettings): Step {
    const clash = [...variablesInWrangler().keys()].find((name) => name in settings.changes);
    if (clash)
      throw new Stop(`${clash} is among the vars of the Wrangler configuration. Change it there.`);
    return {
      change: describeChanges(settings.changes, this),
      manualFallback: secretsByHand(this.context),
      run: () => this.#storeSecrets(settings),
    };
  }

  async #storeSecrets(settings: NewSettings): Promise<void> {
    // A Worker that also serves the site's pages has the site's URL, so its own is the default for URL.
    const needsOwnUrl = !this.stored.has("URL") && !this.host.isBesideSite;
    const secrets = { ...(needsOwnUrl && { URL: this.workerUrl ?? "" }), ...settings.changes };
    // Before the first deploy, wrangler may have been unable to list the secrets, so they are listed now.
    const overlookedNames = this.found.exists === undefined ? await wrangler.listSecrets() : [];
    if (overlookedNames.some((name) => name in secrets))
      throw new Stop(
        "The Worker has settings already, and none was replaced. Run postbag connect again, which now sees them.",
      );
    settings.showNewToken();
    if (Object.keys(secrets).length > 0) await wrangler.storeSecrets(secrets);
    await this.#waitUntilUp(this.context);
  }

  /** Waits until the Worker responds, since a new URL takes a while to be known everywhere. */
  async #waitUntilUp({ dialogue }: ConnectContext): Promise<void> {
    await dialogue.poll(dialogue.ownerTimeout, async (): Promise<Progress<true>> => {
      const deskUrl = `${this.workerUrl ?? ""}/postbag/desk`;
      const signal = AbortSignal.timeout(5 * SECOND);
      const response = await fetch(deskUrl, { signal }).catch(() => undefined);
      const isUp = response?.ok === true || response?.status === 401;
      return isUp ? { result: true } : { state: "Waiting for the Worker to answer." };
    });
  }
}
