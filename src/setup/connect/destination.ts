import type { Finding } from "../../checks/findings.ts";
import type { Host } from "../../ports/services.ts";
import type { Environment } from "../../settings/reader.ts";
import { isSecret, type HostedSettings } from "../../settings/settings.ts";
import { withLines } from "../plan.ts";
import type { Dialogue } from "./dialogue.ts";

export type Values = Record<string, string>;

/** What is known before any account has been looked at. */
export interface ConnectContext {
  dialogue: Dialogue;
  /** The settings in the environment and in `--settings`. */
  given: Values;
  /** The site's address, if the owner has named it. */
  address?: string;
  /** A token for the owner's account with the host, if the environment has one. */
  accountToken?: string;
  /** The value of `--settings`. */
  settingsFile?: string;
  /** The host's files that set Postbag up. */
  files: string[];
  /** The git remote's name, and the repository's `owner/name`. */
  remote: string;
  repo: string;
}

/** Where the settings go: a project on Netlify, or a Worker. */
export interface Destination {
  /** As a sentence would name it. */
  name: string;
  host: Host;
  /** The settings that it has already. A secret has no value here, since none can be read back. */
  stored: Map<string, string | undefined>;
  /** Settings that it needs and that follow from the checkout, so that nobody is asked for them. */
  derived: Values;
  /** The branch that is deployed, where the host says so. */
  branch?: string;
  /** Where the desk is, once that is known. */
  deskAddress(): string | undefined;
  /** Reads settings as the deployed site will. */
  read(environment: Environment): HostedSettings;
  /** `trial` goes where the site is ready for it. */
  stepsFor(settings: NewSettings, trial: Step): Promise<Step[]>;
}

export interface Step {
  /** What it changes, for the owner to agree to. */
  change?: string;
  /** How the owner can do it, should it fail. */
  byHand?: string;
  run(): Promise<void> | void;
}

/** A line for each. Nothing, if there are none. */
export function describeChanges(changes: Values, { stored }: Destination): string | undefined {
  const lines = Object.entries(changes).map(([name, value]) => {
    if (isSecret(name)) return `${stored.has(name) ? "replace" : "set"} ${name}, as a secret`;
    return stored.has(name) ? `replace ${name} with ${value}` : `set ${name} to ${value}`;
  });
  return lines.join("\n") || undefined;
}

/** For the manual step that sets them. */
export function settingsByHand(where: string, repo: string, more = ""): string {
  return withLines(
    where,
    `${more}
POSTBAG_TOKEN=<the moderator's token, or the output of: openssl rand -hex 16>
POSTBAG_EMAIL=<where moderation mail goes>
POSTBAG_SMTP_URL=smtps://<user>:<password>@<server>:465
POSTBAG_GITHUB_TOKEN=<fine-grained, for this repository, with Contents: read and write>
POSTBAG_GITHUB_REPO=${repo}`,
  );
}

/** The settings that are to be changed, as they are gathered. */
export class NewSettings {
  readonly changes: Values = {};

  constructor(
    readonly start: ConnectContext,
    readonly destination: Destination,
  ) {
    const { stored, derived } = destination;
    for (const [name, value] of Object.entries(derived)) {
      const old = stored.get(name);
      const differs = old !== undefined && old.toLowerCase() !== value.toLowerCase();
      if (differs) start.dialogue.say(`${name} is set to ${old}, and not to ${value}.`, "warn");
      // The owner will be asked about the replacement, with all other changes.
      if (!stored.has(name) || (differs && start.dialogue.mayAsk)) this.changes[name] = value;
    }
    for (const [name, value] of Object.entries(start.given)) {
      if (stored.get(name) !== value) this.changes[name] = value;
    }
  }

  /** Whether the site will have any of these. */
  has(...names: string[]): boolean {
    return names.some((name) => name in this.changes || this.destination.stored.has(name));
  }

  /** `tried` are some that are still being tried. */
  settings(tried: Values = {}): HostedSettings {
    const { destination, changes } = this;
    const readable = [...destination.stored].filter(([, value]) => value !== undefined);
    return destination.read({
      ...destination.derived,
      ...Object.fromEntries(readable),
      ...changes,
      ...tried,
    });
  }

  /** To be called just before they are stored, so that no stop leaves a token that nobody has seen. */
  showNewToken(): void {
    const { dialogue, given } = this.start;
    const token = this.changes.POSTBAG_TOKEN;
    if (!token || token === given.POSTBAG_TOKEN) return;
    const text =
      "This is your moderator's token. It is shown only now, and any earlier one is void.\nPut it in your password manager:";
    dialogue.say(withLines(text, token), "warn");
    dialogue.hide("POSTBAG_TOKEN", token);
  }

  /** What is wrong with these values themselves, whatever else is still missing. */
  problemsWith(values: Values): string[] {
    return this.settings(values).problems.flatMap(({ name, text }) => (name in values ? text : []));
  }

  /** Takes answers if they pass. Whoever typed them has seen no variable, so none is named. */
  async tryAnswers(values: Values, check: () => Promise<Finding[]>): Promise<boolean> {
    const { dialogue } = this.start;
    if (this.problemsWith(values).length > 0) {
      dialogue.say("That is empty, or not of the kind that was asked for.", "bad");
      return false;
    }
    const findings = (await check()).map((finding) => {
      const sentences = finding.text.split(/(?<=\.\s)/);
      return { ...finding, text: sentences.filter((one) => !one.includes("POSTBAG_")).join("") };
    });
    if (!dialogue.show(findings)) return false;
    Object.assign(this.changes, values);
    return true;
  }
}
