import type { Finding } from "../../checks/findings.ts";
import type { Host } from "../../ports/services.ts";
import type { Environment } from "../../settings/reader.ts";
import { GITEA_API, isSecret, type HostedSettings } from "../../settings/settings.ts";
import { withLines } from "../plan.ts";
import type { Dialogue } from "./dialogue.ts";

export type Values = Record<string, string>;

/** What `postbag connect` knows before it signs in to any account. */
export interface ConnectContext {
  dialogue: Dialogue;
  /** The settings in the environment and in `--settings`. */
  given: Values;
  /** The site's URL, if the owner has given it. */
  givenUrl?: string;
  /** A token for the owner's account with the host, if the environment has one. */
  accountToken?: string;
  /** The value of `--settings`. */
  settingsFile?: string;
  /** The host's files that set Postbag up. */
  files: string[];
  /** The git remote's name, and the repository's `owner/name`. */
  remote: string;
  repo: string;
  /** The address of the repository's server, if that is Gitea or Forgejo. */
  giteaUrl?: string;
}

export type RepositoryPlace = Pick<ConnectContext, "repo" | "giteaUrl">;

/** The settings that say where the repository is. */
export function repositorySettings({ repo, giteaUrl }: RepositoryPlace): Values {
  return {
    POSTBAG_GITHUB_REPO: repo,
    ...(giteaUrl && { POSTBAG_GITHUB_API_URL: giteaUrl + GITEA_API }),
  };
}

/** Where `connect` stores the settings: a project on Netlify, or a Cloudflare Worker. */
export interface Destination {
  /** Its name in messages, such as “the project blog on Netlify”. */
  name: string;
  host: Host;
  /** The settings that it has already. A secret has no value here, since none can be read back. */
  stored: Map<string, string | undefined>;
  /** Settings that it needs and that follow from the checkout, so that nobody is asked for them. */
  derived: Values;
  /** The branch that is deployed, where the host says so. */
  branch?: string;
  /** The base URL of the desk (the moderator's pages), once that is known. */
  deskBaseUrl(): string | undefined;
  /** Reads settings as the deployed site will. */
  read(environment: Environment): HostedSettings;
  /** Lists the steps that take the site live, with `trial` (a test comment) once the site is ready for it. */
  stepsFor(settings: NewSettings, trial: Step): Promise<Step[]>;
}

export interface Step {
  /** What the step changes, for the owner to agree to. */
  change?: string;
  /** How the owner can do the step by hand, should it fail. */
  manualFallback?: string;
  run(): Promise<void> | void;
}

/** Describes each changed setting in a line, hiding secret values. Returns undefined if there are none. */
export function describeChanges(changes: Values, { stored }: Destination): string | undefined {
  const lines = Object.entries(changes).map(([name, value]) => {
    if (isSecret(name)) return `${stored.has(name) ? "replace" : "set"} ${name}, as a secret`;
    return stored.has(name) ? `replace ${name} with ${value}` : `set ${name} to ${value}`;
  });
  return lines.join("\n") || undefined;
}

/** Instructions for storing the settings by hand: the sentence `where`, then the variables to set. */
export function settingsByHand(where: string, place: RepositoryPlace, more = ""): string {
  const token = place.giteaUrl
    ? "an access token, with repository: Read and Write"
    : "fine-grained, for this repository, with Contents: read and write";
  const location = Object.entries(repositorySettings(place)).map((setting) => setting.join("="));
  const variables = `${more}
POSTBAG_TOKEN=<the moderator's token, or the output of: openssl rand -hex 16>
POSTBAG_EMAIL=<where moderation mail goes>
POSTBAG_SMTP_URL=smtps://<user>:<password>@<server>:465
POSTBAG_GITHUB_TOKEN=<${token}>
${location.join("\n")}`;
  return withLines(where, variables);
}

/** Collects the settings that `connect` will add to the destination, or replace there. */
export class NewSettings {
  readonly changes: Values = {};

  constructor(
    readonly context: ConnectContext,
    readonly destination: Destination,
  ) {
    const { stored, derived } = destination;
    for (const [name, value] of Object.entries(derived)) {
      const old = stored.get(name);
      const differs = old !== undefined && old.toLowerCase() !== value.toLowerCase();
      if (differs) context.dialogue.say(`${name} is set to ${old}, and not to ${value}.`, "warn");
      // A differing value is replaced only if the owner can be asked, which happens later, for all changes.
      if (!stored.has(name) || (differs && context.dialogue.mayAsk)) this.changes[name] = value;
    }
    for (const [name, value] of Object.entries(context.given)) {
      if (stored.get(name) !== value) this.changes[name] = value;
    }
  }

  /** Whether the site will have any of these settings. */
  has(...names: string[]): boolean {
    return names.some((name) => name in this.changes || this.destination.stored.has(name));
  }

  /** Parses the settings as the site will have them, with the unconfirmed values in `tried` on top. */
  settings(tried: Values = {}): HostedSettings {
    const { derived, stored } = this.destination;
    const readable = Object.fromEntries([...stored].filter(([, value]) => value !== undefined));
    return this.destination.read({ ...derived, ...readable, ...this.changes, ...tried });
  }

  /** Shows a newly made moderator's token. Call it before storing, or a failed run could leave one unseen. */
  showNewToken(): void {
    const { dialogue, given } = this.context;
    const token = this.changes.POSTBAG_TOKEN;
    if (!token || token === given.POSTBAG_TOKEN) return;
    const text =
      "This is your moderator's token. It is shown only now, and any earlier one is void.\nPut it in your password manager:";
    dialogue.say(withLines(text, token), "warn");
    dialogue.hide("POSTBAG_TOKEN", token);
  }

  /** Returns what is wrong with these values themselves, ignoring any other setting that is missing. */
  problemsWith(values: Values): string[] {
    return this.settings(values).problems.flatMap(({ name, text }) => (name in values ? text : []));
  }

  /** Adds typed values to the changes if they are valid and pass `check`. Returns whether they were added. */
  async tryAnswers(values: Values, check: () => Promise<Finding[]>): Promise<boolean> {
    const { dialogue } = this.context;
    if (this.problemsWith(values).length > 0) {
      dialogue.say("That is empty, or not of the kind that was asked for.", "bad");
      return false;
    }
    // The owner has answered questions and seen no variable, so sentences that name a variable are dropped.
    const findings = (await check()).map((finding) => {
      const sentences = finding.text.split(/(?<=\.\s)/);
      return { ...finding, text: sentences.filter((one) => !one.includes("POSTBAG_")).join("") };
    });
    if (!dialogue.show(findings)) return false;
    Object.assign(this.changes, values);
    return true;
  }
}
