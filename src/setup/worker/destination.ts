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
import { addressInOptions } from "../connect/site-address.ts";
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

/** `siteStep` is what has commits deploy the site. */
export function workerManualSteps(siteStep: string): Connector["manualSteps"] {
  return (repo) => ({ deploy: DEPLOY_BY_HAND, secrets: secretsByHand(repo), site: siteStep });
}

export function askAboutWorker(start: ConnectContext): Promise<wrangler.FoundWorker> {
  const { dialogue, given, address } = start;
  // A Worker is not told the site's address, so that is one of its settings.
  const siteUrl = address ?? addressInOptions();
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
    readonly start: ConnectContext,
    readonly host: Host,
    readonly found: wrangler.FoundWorker,
    readonly siteUrl: string | undefined,
    /** The Worker's own. It may be unknown until the first deploy. */
    protected address: string | undefined,
  ) {
    this.stored = new Map([
      ...found.secrets.map((name) => [name, undefined] as const),
      ...variablesInWrangler(),
    ]);
    this.derived = { ...(siteUrl && { URL: siteUrl }), POSTBAG_GITHUB_REPO: start.repo };
    if (siteUrl)
      start.dialogue.say(
        `The site is taken to be at ${siteUrl}\nIf it is not, stop, and name it with --site.`,
      );
    if (hasSettings(found) && !address) {
      throw new Stop(
        `Postbag runs in ${this.name} already, and this site does not name it. Nothing was changed.\n` +
          "If it is another site's, give this one another name in the Wrangler configuration.\n" +
          "If it is this site's, run: npx postbag init --endpoint <its address>",
      );
    }
  }

  abstract stepsFor(settings: NewSettings, trial: Step): Promise<Step[]>;

  deskAddress(): string | undefined {
    return this.address;
  }

  read(environment: Environment): HostedSettings {
    return readWorkerSettings(environment, this.host, this.address ?? `https://${UNKNOWN_HOST}`);
  }

  /** `ifNew` says where its address will be written, which `takeAddress` then does. */
  protected deployStep(
    { what, ifNew }: { what: string; ifNew: string },
    takeAddress: (deployed: string) => Promise<void> | void,
  ): Step {
    const replacing = this.found.exists !== false && "  in place of any Worker of that name";
    return {
      change: [what, replacing, !this.address && ifNew].filter(Boolean).join("\n"),
      byHand: DEPLOY_BY_HAND,
      run: async () => {
        const deployed = await wrangler.deployWorker();
        this.start.dialogue.say(`The Worker is deployed at ${deployed}`, "good");
        await takeAddress(deployed);
      },
    };
  }

  protected secretsStep(settings: NewSettings): Step {
    const inFile = [...variablesInWrangler().keys()].find((name) => name in settings.changes);
    if (inFile)
      throw new Stop(`${inFile} is among the vars of the Wrangler configuration. Change it there.`);
    return {
      change: describeChanges(settings.changes, this),
      byHand: secretsByHand(this.start.repo),
      run: () => this.#storeSecrets(settings),
    };
  }

  async #storeSecrets(settings: NewSettings): Promise<void> {
    const { dialogue } = this.start;
    const lacksUrl = !this.stored.has("URL") && !this.host.isBesideSite;
    const secrets = { ...(lacksUrl && { URL: this.address ?? "" }), ...settings.changes };
    // Before the first deploy, wrangler may not have been able to say.
    const unseen = this.found.exists === undefined ? await wrangler.listSecrets() : [];
    if (unseen.some((name) => name in secrets))
      throw new Stop(
        "The Worker has settings already, and none was replaced. Run postbag connect again, which now sees them.",
      );
    settings.showNewToken();
    if (Object.keys(secrets).length > 0) await wrangler.storeSecrets(secrets);
    // A new address takes a while to be known everywhere.
    await dialogue.watch(dialogue.ownerTimeout, async (): Promise<Progress<true>> => {
      const desk = `${this.address ?? ""}/postbag/desk`;
      const reply = await fetch(desk, { signal: AbortSignal.timeout(5 * SECOND) }).catch(
        () => undefined,
      );
      const isUp = reply?.ok === true || reply?.status === 401;
      return isUp ? { done: true } : { state: "Waiting for the Worker to answer." };
    });
  }
}
