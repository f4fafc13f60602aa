import { subPathOf } from "../../base/addresses.ts";
import { SECOND } from "../../base/time.ts";
import { detectGenerator } from "../../build/generators.ts";
import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../../build/options-file.ts";
import { planOption } from "../../build/setup/options.ts";
import { Plan } from "../../build/setup/plan.ts";
import { configuredAddress } from "../../build/site-address.ts";
import { CLOUDFLARE, GITHUB_PAGES, readWorkerSettings, VERCEL } from "../../cloudflare/hosts.ts";
import { buildVariableFor } from "../../cloudflare/setup/plan-site.ts";
import { workerName } from "../../cloudflare/setup/wrangler-config.ts";
import {
  deployWorker,
  findWorker,
  listSecrets,
  storeSecrets,
  type FoundWorker,
} from "../../cloudflare/setup/wrangler.ts";
import type { Options } from "../../render/options.ts";
import type { Environment } from "../../settings/reader.ts";
import { usualBranch } from "../git-remote.ts";
import { pushTask } from "./checkout.ts";
import {
  describeChanges,
  settingsByHand,
  type Destination,
  type NewSettings,
  type Start,
  type Step,
  type Values,
} from "./destination.ts";
import type { Progress } from "./dialogue.ts";
import { Stop } from "./prompts.ts";
import { awaitSite, findAddress, workflowBranch, type Elsewhere } from "./site-elsewhere.ts";

type WorkerHost = Elsewhere | "cloudflare";

type NewOption = Parameters<typeof setOption>;

const HOSTS = { cloudflare: CLOUDFLARE, "github-pages": GITHUB_PAGES, vercel: VERCEL };

export function workerByHand(
  host: WorkerHost,
  repo: string,
): Record<"deploy" | "secrets" | "site", string> {
  const endpoint = `In ${OPTIONS_FILE}, see that "endpoint" is the Worker's address.`;
  const site = {
    cloudflare:
      "Commit and push. On Cloudflare, connect the repository under Workers & Pages → your Worker → Settings → Build.",
    "github-pages": `${endpoint} Unless your workflow pushes to a branch, set the source under Settings → Pages on GitHub to GitHub Actions. Commit and push.`,
    vercel: `${endpoint} Commit and push, and let Vercel deploy the site.`,
  };
  return {
    deploy: "With Node.js 22.19 or later, run: npx wrangler deploy",
    secrets: settingsByHand(
      "Put these into a file outside the site, and run: npx wrangler secret bulk <that file>",
      repo,
      "URL=<the site's address>",
    ),
    site: site[host],
  };
}

export async function openWorker(start: Start, host: WorkerHost): Promise<Destination> {
  const { dialogue } = start;
  const siteUrl = host === "cloudflare" ? start.address : await findAddress(start, host);
  if (siteUrl)
    dialogue.say(
      `The site is taken to be at ${siteUrl}\nIf it is not, stop, and name it with --site.`,
    );
  dialogue.say(
    "Asking Cloudflare about the Worker, through its tool wrangler. That may ask you to log in.",
  );
  return new Worker(start, host, siteUrl, await findWorker());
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
    this.stored = new Map(found.secrets.map((name) => [name, undefined]));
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
    const { github } = gathered.settings();
    const branch = github.branch ?? this.branch ?? (await usualBranch(start.remote));
    const options = this.#optionsToSet(gathered);
    const onWorker = [
      {
        change: this.#describeDeploy(options),
        byHand: byHand.deploy,
        run: () => this.#deploy(options),
      },
      {
        change: describeChanges(gathered.changes, this),
        byHand: byHand.secrets,
        run: () => this.#storeSecrets(gathered),
      },
    ];
    if (host === "cloudflare")
      return [
        ...onWorker,
        trial,
        { byHand: byHand.site, run: () => this.#haveCommitsDeploy(branch) },
      ];
    const run = (): Promise<void> =>
      awaitSite(start, { host, address, branch, github, endpoint: this.#address ?? "" });
    return [...onWorker, { byHand: byHand.site, run }, trial];
  }

  /** What the site's build has no other way to know. */
  #optionsToSet(gathered: NewSettings): NewOption[] {
    const { replyMails, url } = readOptions(".");
    const options: NewOption[] = [];
    if (replyMails && !gathered.has("POSTBAG_SMTP_URL")) options.push(["replyMails", false]);
    if (this.hostName === "vercel" && this.siteUrl && !url) options.push(["url", this.siteUrl]);
    return options;
  }

  #describeDeploy(options: NewOption[]): string {
    const isServing = this.hostName === "cloudflare";
    return [
      isServing ? "build the site from this folder as it is, and deploy it" : "deploy the Worker",
      this.found.exists && "  in place of the Worker of that name which is there now",
      this.found.exists && isServing && "  (pull first, or it will lack the latest comments)",
      !isServing && !this.#address && `write its address into ${OPTIONS_FILE}, as "endpoint"`,
      ...options.map(([name, value]) => `set "${name}" to ${String(value)} in ${OPTIONS_FILE}`),
    ]
      .filter(Boolean)
      .join("\n");
  }

  async #deploy(options: NewOption[]): Promise<void> {
    const { dialogue } = this.start;
    for (const option of options) setOption(...option);
    const deployed = await deployWorker();
    dialogue.say(`The Worker is deployed at ${deployed}`, "good");
    if (this.hostName === "cloudflare")
      this.#address ??= deployed + subPathOf(configuredAddress("."));
    else if (await this.#takesEndpoint(deployed)) setOption("endpoint", (this.#address = deployed));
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

  async #haveCommitsDeploy(branch: string): Promise<void> {
    const { start } = this;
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
    await start.dialogue.leaveToOwner(() => pushTask(start, branch));
  }
}

function setOption(name: keyof Options, value: string | boolean): void {
  const plan = new Plan();
  planOption(plan, name, value);
  if (plan.steps[0]) throw new Stop(`${plan.steps[0]} Then run postbag connect again.`);
  plan.carryOut();
}
