import { subPathOf } from "../../base/addresses.ts";
import { SECOND } from "../../base/time.ts";
import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../../build/options-file.ts";
import { configuredAddress } from "../../build/site-address.ts";
import type { WorkerHost } from "../../cli/host-names.ts";
import { Stop } from "../../cli/prompts.ts";
import { CLOUDFLARE, GITHUB_PAGES, readWorkerSettings, VERCEL } from "../../hosts/worker/hosts.ts";
import type { Environment } from "../../settings/reader.ts";
import { workerByHand } from "../connect/by-hand.ts";
import {
  describeChanges,
  type Destination,
  type NewSettings,
  type Start,
  type Step,
  type Values,
} from "../connect/destination.ts";
import type { Progress } from "../connect/dialogue.ts";
import { askForAddress, guessAddress } from "../connect/site-address.ts";
import { usualBranch } from "../git-remote.ts";
import { askToConnectBuilds, awaitSite, workflowBranch } from "./beside-site.ts";
import {
  deployWorker,
  findWorker,
  listSecrets,
  storeSecrets,
  type FoundWorker,
} from "./run-wrangler.ts";
import { optionsStep, setOption } from "./site-options.ts";
import { variablesInWrangler, workerName } from "./wrangler-config.ts";

const HOSTS = { cloudflare: CLOUDFLARE, "github-pages": GITHUB_PAGES, vercel: VERCEL };

export async function openWorker(start: Start, host: WorkerHost): Promise<Destination> {
  const { dialogue, given, repo } = start;
  dialogue.say(
    "Asking Cloudflare about the Worker, through its tool wrangler. That may ask you to log in.",
  );
  const found = await findWorker();
  const isFirstDeploy = host === "cloudflare" && !isSetUp(found);
  const siteUrl =
    given.URL ??
    guessAddress(host, repo) ??
    (isFirstDeploy ? undefined : await askForAddress(dialogue));
  if (siteUrl)
    dialogue.say(
      `The site is taken to be at ${siteUrl}\nIf it is not, stop, and name it with --site.`,
    );
  const worker = new Worker(start, host, siteUrl, found);
  if (isSetUp(found) && !worker.deskAddress()) {
    throw new Stop(
      `Postbag runs in ${worker.name} already, and this site does not name it. Nothing was changed.\n` +
        "If it is another site's, give this one another name in the Wrangler configuration.\n" +
        "If it is this site's, run: npx postbag init --endpoint <its address>",
    );
  }
  return worker;
}

function isSetUp({ secrets }: FoundWorker): boolean {
  return secrets.includes("URL") && secrets.includes("POSTBAG_GITHUB_REPO");
}

class Worker implements Destination {
  readonly name = `the Worker ${workerName() ?? "of this site"} on Cloudflare`;
  readonly host: Destination["host"];
  readonly stored: Destination["stored"];
  readonly workedOut: Values;
  readonly branch: string | undefined;
  #address: string | undefined;

  constructor(
    readonly start: Start,
    readonly hostName: WorkerHost,
    readonly siteUrl: string | undefined,
    readonly found: FoundWorker,
  ) {
    this.host = HOSTS[hostName];
    this.stored = new Map([
      ...found.secrets.map((name) => [name, undefined] as const),
      ...variablesInWrangler(),
    ]);
    this.workedOut = { ...(siteUrl && { URL: siteUrl }), POSTBAG_GITHUB_REPO: start.repo };
    this.branch = hostName === "github-pages" ? workflowBranch() : undefined;
    const endpoint = start.given.POSTBAG_ENDPOINT ?? readOptions(".").endpoint;
    const known = endpoint?.includes(UNKNOWN_HOST) ? undefined : endpoint?.replace(/\/+$/, "");
    this.#address = hostName === "cloudflare" ? siteUrl : known;
  }

  deskAddress(): string | undefined {
    return this.#address;
  }

  read(environment: Environment): ReturnType<Destination["read"]> {
    const own = this.#address ?? `https://${UNKNOWN_HOST}`;
    const known = this.hostName === "cloudflare" ? { URL: own } : { POSTBAG_ENDPOINT: own };
    return readWorkerSettings({ ...known, ...environment }, this.host);
  }

  async stepsFor(gathered: NewSettings, trial: Step): Promise<Step[]> {
    const { start, hostName: host, siteUrl: address = "" } = this;
    const byHand = workerByHand(host, start.repo);
    const inFile = [...variablesInWrangler().keys()].find((name) => name in gathered.changes);
    if (inFile)
      throw new Stop(`${inFile} is among the vars of the Wrangler configuration. Change it there.`);
    const { github } = gathered.settings();
    const branch = github.branch ?? this.branch ?? (await usualBranch(start.remote));
    const setOptions = optionsStep(gathered, this.siteUrl, guessAddress(host, start.repo));
    const deploy = {
      change: this.#describeDeploy(),
      byHand: byHand.deploy,
      run: () => this.#deploy(),
    };
    const store = {
      change: describeChanges(gathered.changes, this),
      byHand: byHand.secrets,
      run: () => this.#storeSecrets(gathered),
    };
    if (host === "cloudflare") {
      const connectBuilds = { byHand: byHand.site, run: () => askToConnectBuilds(start, branch) };
      // Once commits deploy the site, this folder may be behind it, or have drafts.
      return [setOptions, ...(isSetUp(this.found) ? [] : [deploy]), store, trial, connectBuilds];
    }
    const run = (): Promise<void> =>
      awaitSite(start, { host, address, branch, github, endpoint: this.#address ?? "" });
    return [setOptions, deploy, store, { byHand: byHand.site, run }, trial];
  }

  #describeDeploy(): string {
    const isServing = this.hostName === "cloudflare";
    const whereTo = isServing
      ? `set URL, and "url" in ${OPTIONS_FILE}, to its address`
      : `set "endpoint" in ${OPTIONS_FILE} to its address`;
    return [
      isServing ? "build the site from this folder as it is, and deploy it" : "deploy the Worker",
      this.found.exists !== false && "  in place of any Worker of that name",
      !this.#address && whereTo,
    ]
      .filter(Boolean)
      .join("\n");
  }

  async #deploy(): Promise<void> {
    const deployed = await deployWorker();
    this.start.dialogue.say(`The Worker is deployed at ${deployed}`, "good");
    if (this.hostName !== "cloudflare") {
      if (await this.#takesEndpoint(deployed)) setOption("endpoint", (this.#address = deployed));
    } else if (!this.#address) {
      this.#address = this.stored.get("URL") ?? deployed + subPathOf(configuredAddress("."));
      setOption("url", this.#address);
    }
  }

  /** An address that is there already may be a domain of the owner's for this Worker. */
  async #takesEndpoint(deployed: string): Promise<boolean> {
    const { dialogue } = this.start;
    if (!this.#address || this.#address === deployed) return true;
    const question = `The option endpoint is ${this.#address}, which is not that address.`;
    if (!dialogue.mayAsk) dialogue.say(`${question} It stays as it is.`, "warn");
    const answers: ["keep" | "replace", string][] = [
      ["keep", "Keep it"],
      ["replace", "Replace it"],
    ];
    return dialogue.mayAsk && (await dialogue.choose(question, answers)) === "replace";
  }

  async #storeSecrets(gathered: NewSettings): Promise<void> {
    const { dialogue } = this.start;
    const lacksUrl = !this.stored.has("URL") && this.hostName === "cloudflare";
    const secrets = { ...(lacksUrl && { URL: this.#address ?? "" }), ...gathered.changes };
    // Before the first deploy, wrangler may not have been able to say.
    const unseen = this.found.exists === undefined ? await listSecrets() : [];
    if (unseen.some((name) => name in secrets))
      throw new Stop(
        "The Worker has settings already, and none was replaced. Run postbag connect again, which now sees them.",
      );
    gathered.showNewToken();
    if (Object.keys(secrets).length > 0) await storeSecrets(secrets);
    // A new address takes a while to be known everywhere.
    await dialogue.watch(dialogue.patience, async (): Promise<Progress<true>> => {
      const desk = `${this.#address ?? ""}/postbag/desk`;
      const reply = await fetch(desk, { signal: AbortSignal.timeout(5 * SECOND) }).catch(
        () => undefined,
      );
      const isUp = reply?.ok === true || reply?.status === 401;
      return isUp ? { done: true } : { state: "Waiting for the Worker to answer." };
    });
  }
}
