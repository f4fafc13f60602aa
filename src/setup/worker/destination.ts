import { SECOND } from "../../base/time.ts";
import { UNKNOWN_HOST } from "../../build/options-file.ts";
import { readWorkerSettings } from "../../hosts/worker/hosts.ts";
import type { Host } from "../../ports/services.ts";
import type { Environment } from "../../settings/reader.ts";
import type { HostedSettings } from "../../settings/settings.ts";
import {
  describeChanges,
  settingsByHand,
  type ConnectContext,
  type Destination,
  type NewSettings,
  type Step,
  type Values,
} from "../connect/destination.ts";
import { Stop, type Progress } from "../connect/dialogue.ts";
import { urlInOptions } from "../connect/site-address.ts";
import type { Connector } from "../host-interface.ts";
import * as wrangler from "./run-wrangler.ts";
import { variablesInWrangler, workerName } from "./wrangler-config.ts";

/* The part of `connect` that is the same wherever Postbag runs in a Worker. */

const DEPLOY_BY_HAND = "With Node.js 22.19 or later, run: npx wrangler deploy";

function secretsByHand(repo: string): string {
  const how =
    "Put these into a file outside the site, and run: npx wrangler secret bulk <that file>";
  return settingsByHand(how, repo, "URL=<the site's address>");
}

/** Lists the manual steps. `siteStep` is the host's instruction for making commits deploy the site. */
export function workerManualSteps(siteStep: string): Connector["manualSteps"] {
  return (repo) => ({ deploy: DEPLOY_BY_HAND, secrets: secretsByHand(repo), site: siteStep });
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
    this.stored = new Map([
      ...found.secrets.map((name) => [name, undefined] as const),
      ...variablesInWrangler(),
    ]);
    this.derived = { ...(siteUrl && { URL: siteUrl }), POSTBAG_GITHUB_REPO: context.repo };
    if (siteUrl)
      context.dialogue.say(
        `The site is taken to be at ${siteUrl}\nIf it is not, stop, and name it with --site.`,
      );
    if (hasSettings(found) && !workerUrl) {
      throw new Stop(
        `Postbag runs in ${this.name} already, and this site does not name it. Nothing was changed.\n` +
          "If it is another site's, give this one another name in the Wrangler configuration.\n" +
          "If it is this site's, run: npx postbag init --endpoint <its address>",
      );
    }
  }

  abstract stepsFor(settings: NewSettings, trial: Step): Promise<Step[]>;

  deskBaseUrl(): string | undefined {
    return this.workerUrl;
  }

  read(environment: Environment): HostedSettings {
    return readWorkerSettings(environment, this.host, this.workerUrl ?? `https://${UNKNOWN_HOST}`);
  }

  /** The step that deploys the Worker. `saveUrl` records its URL, and `ifNew` tells the owner where. */
  protected deployStep(
    { what, ifNew }: { what: string; ifNew: string },
    saveUrl: (deployedUrl: string) => Promise<void> | void,
  ): Step {
    const replacing = this.found.exists !== false && "  in place of any Worker of that name";
    return {
      change: [what, replacing, !this.workerUrl && ifNew].filter(Boolean).join("\n"),
      byHand: DEPLOY_BY_HAND,
      run: async () => {
        const deployedUrl = await wrangler.deployWorker();
        this.context.dialogue.say(`The Worker is deployed at ${deployedUrl}`, "good");
        await saveUrl(deployedUrl);
      },
    };
  }

  protected secretsStep(settings: NewSettings): Step {
    const inFile = [...variablesInWrangler().keys()].find((name) => name in settings.changes);
    if (inFile)
      throw new Stop(`${inFile} is among the vars of the Wrangler configuration. Change it there.`);
    return {
      change: describeChanges(settings.changes, this),
      byHand: secretsByHand(this.context.repo),
      run: () => this.#storeSecrets(settings),
    };
  }

  async #storeSecrets(settings: NewSettings): Promise<void> {
    const { dialogue } = this.context;
    const lacksUrl = !this.stored.has("URL") && !this.host.isBesideSite;
    const secrets = { ...(lacksUrl && { URL: this.workerUrl ?? "" }), ...settings.changes };
    // Before the first deploy, wrangler may have been unable to list the secrets, so they are listed now.
    const unseen = this.found.exists === undefined ? await wrangler.listSecrets() : [];
    if (unseen.some((name) => name in secrets))
      throw new Stop(
        "The Worker has settings already, and none was replaced. Run postbag connect again, which now sees them.",
      );
    settings.showNewToken();
    if (Object.keys(secrets).length > 0) await wrangler.storeSecrets(secrets);
    // A new URL takes a while to be known everywhere, so wait until the Worker responds.
    await dialogue.poll(dialogue.ownerTimeout, async (): Promise<Progress<true>> => {
      const desk = `${this.workerUrl ?? ""}/postbag/desk`;
      const signal = AbortSignal.timeout(5 * SECOND);
      const response = await fetch(desk, { signal }).catch(() => undefined);
      const isUp = response?.ok === true || response?.status === 401;
      return isUp ? { result: true } : { state: "Waiting for the Worker to answer." };
    });
  }
}
