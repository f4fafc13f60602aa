import type { Secrets } from "../comments/secret-warning.ts";
import {
  SettingsReader,
  throwIfProblems,
  type Environment,
  type SettingProblem,
} from "./reader.ts";
import * as format from "./value-formats.ts";
import type { MastodonProfile, Moderator } from "./value-formats.ts";

const SITE_URL = format.webAddress("the site's address, such as https://example.org");

/** The settings that the build needs too. */
export interface SiteSettings {
  file?: string;
  /** The base URL of Postbag's routes. Undefined or empty if they are at the site's own URL. */
  endpoint?: string;
  form: string;
  closeAfterDays?: number;
  publishWithinDays?: number;
  /** Which of "name" and "email" a reader must give. */
  required: string[];
  /** False where webhooks take the place of a mail server. */
  hasMail: boolean;
}

export interface GitHubSettings {
  token: string;
  repo: string;
  branch?: string;
  apiUrl?: string;
}

/** How the API's URL ends if the repository is on Gitea or on its fork Forgejo, and not on GitHub. */
export const GITEA_API = "/api/v1";

/** The address of the Gitea or Forgejo server that an API's URL names. Undefined for GitHub. */
export function giteaUrlOf(apiUrl: string | undefined): string | undefined {
  const url = apiUrl?.replace(/\/+$/, "");
  return url?.endsWith(GITEA_API) ? url.slice(0, -GITEA_API.length) : undefined;
}

/** What messages call the service that has the repository. Nothing in the API's address tells Gitea from Forgejo. */
export function forgeName(giteaUrl: string | undefined): string {
  const host = giteaUrl && URL.parse(giteaUrl)?.host;
  if (!host) return "GitHub";
  return host === "codeberg.org" ? "Codeberg" : `Gitea/Forgejo at ${host}`;
}

export interface AkismetSettings {
  key: string;
  apiUrl: string;
}

export interface BlueskySettings {
  handle: string;
  apiUrl: string;
}

/** Everything that a running Postbag reads from its environment. docs/settings.md describes each variable. */
export interface Settings extends SiteSettings {
  siteUrl: string;
  moderators: Moderator[];
  from: string;
  smtpUrl: string;
  webhooks: string[];
  trustAfter?: number;
  /** Missing where the host filters spam itself. */
  akismet?: AkismetSettings;
  /** Missing where the host commits to a checkout of its own. */
  github?: GitHubSettings;
  /** Missing unless the owner has named a profile. */
  networks?: { mastodon?: MastodonProfile; bluesky?: BlueskySettings };
  mailsPerHour: number;
  deploysPerMonth: number;
  blockedWords: string[];
  publicLog: boolean;
  secrets: Secrets;
  /** What is missing or malformed. Defaults stand in, so that a comment can still be kept. */
  problems: SettingProblem[];
  /** `POSTBAG_` variables that are not settings, and are probably mistyped. */
  unknown: string[];
}

/** The settings on a host that commits through GitHub. */
export type HostedSettings = Settings & { github: GitHubSettings };

/** Whether a host must store this setting as a secret. */
export function isSecret(name: string): boolean {
  return /^POSTBAG_(\w*TOKEN|\w+_KEY|MODERATORS|SMTP_URL|WEBHOOK_URL)$/.test(name);
}

/** Reads the settings that all hosts share. A host reads its own settings first, with the same reader. */
export function readSettings(
  read: SettingsReader,
  defaults: Pick<Settings, "deploysPerMonth">,
): Settings {
  const hasWebhook = read.text("POSTBAG_WEBHOOK_URL") !== undefined;
  const webhooks = read.optional("POSTBAG_WEBHOOK_URL", format.WEBHOOKS) ?? [];
  for (const url of webhooks) read.secret("POSTBAG_WEBHOOK_URL", url);
  // A webhook can take the place of mail, so with one the mail settings are optional.
  const moderators = readModerators(read, !hasWebhook);
  const smtpUrl = read.requiredIf(!hasWebhook, "POSTBAG_SMTP_URL", format.SMTP);
  read.secret("POSTBAG_SMTP_URL", decodeURIComponent(URL.parse(smtpUrl)?.password ?? ""));
  // The default sender is the first moderator's address. Only a site with a webhook may lack one.
  const defaultSender = moderators.find(({ email }) => email)?.email ?? "";
  const needsSender = hasWebhook && smtpUrl !== "" && !defaultSender;
  const givenNames = Object.keys(read.environment).filter((name) => name.startsWith("POSTBAG_"));
  return {
    ...readSite(read),
    siteUrl: read.required("URL", SITE_URL),
    moderators,
    from: read.requiredIf(needsSender, "POSTBAG_FROM", format.SENDER) || defaultSender,
    smtpUrl,
    webhooks,
    trustAfter: read.optional("POSTBAG_TRUST_AFTER", format.COUNT) || undefined,
    networks: readNetworks(read),
    mailsPerHour: read.optional("POSTBAG_MAILS_PER_HOUR", format.COUNT) ?? 20,
    deploysPerMonth:
      read.optional("POSTBAG_DEPLOYS_PER_MONTH", format.BUDGET) ?? defaults.deploysPerMonth,
    blockedWords: read.optional("POSTBAG_BLOCKED_WORDS", format.LIST) ?? [],
    publicLog: read.optional("POSTBAG_PUBLIC_LOG", format.SWITCH) ?? false,
    secrets: read.secrets,
    problems: read.problems,
    unknown: givenNames.filter((name) => !read.asked.has(name)),
  };
}

export function readSiteSettings(environment: Environment): SiteSettings {
  const read = new SettingsReader(environment);
  const settings = readSite(read);
  throwIfProblems(read.problems);
  return settings;
}

function readSite(read: SettingsReader): SiteSettings {
  return {
    endpoint: read.optional("POSTBAG_ENDPOINT", format.ENDPOINT),
    file: read.optional("POSTBAG_FILE", format.FILE_PATTERN),
    form:
      read.optional("POSTBAG_FORM", format.matching(/^[\w .-]+$/, "a plain name")) ?? "comments",
    closeAfterDays: read.optional("POSTBAG_CLOSE_AFTER_DAYS", format.COUNT) || undefined,
    publishWithinDays: read.optional("POSTBAG_PUBLISH_WITHIN_DAYS", format.COUNT),
    hasMail: read.text("POSTBAG_SMTP_URL") !== undefined || !read.text("POSTBAG_WEBHOOK_URL"),
    required: read.optional("POSTBAG_REQUIRE", format.REQUIRED_FIELDS) ?? [],
  };
}

/** Lists the owner, then those in POSTBAG_MODERATORS. If that list is set, the owner need not be a moderator. */
function readModerators(read: SettingsReader, needsEmail: boolean): Moderator[] {
  const credentials = read.secrets.map(([, value]) => value);
  const ownerToken = read.text("POSTBAG_TOKEN");
  const secretsInUse = [...credentials, ownerToken];
  const others = read.optional("POSTBAG_MODERATORS", format.moderators(secretsInUse));
  for (const { token } of others ?? []) read.secret("POSTBAG_MODERATORS", token);
  if (others && !ownerToken) return others;
  const owner = {
    name: read.optional("POSTBAG_NAME", format.NAME),
    token: read.secret("POSTBAG_TOKEN", read.required("POSTBAG_TOKEN", format.token(credentials))),
    email: read.requiredIf(needsEmail, "POSTBAG_EMAIL", format.EMAIL),
    isOwner: true,
  };
  return [owner, ...(others ?? [])];
}

function readNetworks(read: SettingsReader): Settings["networks"] {
  const mastodon = read.optional("POSTBAG_MASTODON", format.MASTODON_PROFILE);
  const handle = read.optional("POSTBAG_BLUESKY", format.BLUESKY_HANDLE);
  const api =
    read.optional("POSTBAG_BLUESKY_API_URL", format.HTTP_URL) ?? "https://public.api.bsky.app";
  const bluesky = handle ? { handle, apiUrl: api.replace(/\/xrpc$/, "") } : undefined;
  return mastodon || bluesky ? { mastodon, bluesky } : undefined;
}

export function readGitHub(read: SettingsReader): GitHubSettings {
  const apiUrl = read.optional("POSTBAG_GITHUB_API_URL", format.HTTP_URL);
  const expected = giteaUrlOf(apiUrl)
    ? `an access token of ${forgeName(giteaUrlOf(apiUrl))}, with repository: Read and Write`
    : "a fine-grained token for the site's repository, with Contents: read and write";
  const token = read.required("POSTBAG_GITHUB_TOKEN", format.word(expected));
  return {
    token: read.secret("POSTBAG_GITHUB_TOKEN", token),
    repo: read.required(
      "POSTBAG_GITHUB_REPO",
      format.matching(/^[\w-][\w.-]*\/[\w.-]+$/, "owner/name"),
    ),
    branch: read.optional("POSTBAG_GITHUB_BRANCH", format.word("the branch that is deployed")),
    apiUrl,
  };
}

/** Returns Postbag's base URL: the part of a route's URL before `/postbag/`. */
export function postbagUrlOf(settings: Pick<Settings, "endpoint" | "siteUrl">): string {
  return settings.endpoint || settings.siteUrl;
}

export function moderatorEmails({ moderators }: Pick<Settings, "moderators">): string[] {
  return [...new Set(moderators.map(({ email }) => email).filter(Boolean))];
}

export function readAkismet(read: SettingsReader): AkismetSettings | undefined {
  const key = read.optional("POSTBAG_AKISMET_KEY", format.word("your Akismet API key"));
  read.secret("POSTBAG_AKISMET_KEY", key);
  const apiUrl =
    read.optional("POSTBAG_AKISMET_API_URL", format.HTTP_URL) ?? "https://rest.akismet.com";
  return key ? { key, apiUrl } : undefined;
}
