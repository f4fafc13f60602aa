import type { Host } from "../../ports/host.ts";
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
  stepsFor(settings: PendingSettings, trial: Step): Promise<Step[]>;
}

/** The settings that are about to be stored. */
export interface PendingSettings {
  changes: Values;
  /** Whether the site will have any of these. */
  has(...names: string[]): boolean;
  /** To be called just before they are stored, so that no stop leaves a token that nobody has seen. */
  showNewToken(): void;
  /** As far as they can be known here. */
  settings(): HostedSettings;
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
