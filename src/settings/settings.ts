import { Problem } from "../base/problem.ts";
import * as format from "./value-formats.ts";
import type { Format, Moderator } from "./value-formats.ts";

export type { Moderator };
export type Environment = Record<string, string | undefined>;

/** The settings that the build needs too. */
export interface SiteSettings {
  file?: string;
  form: string;
  closeAfterDays?: number;
  /** Which of "name" and "email" a reader must give. */
  required: string[];
}

export interface Settings extends SiteSettings {
  host: "netlify" | "local";
  siteUrl: string;
  moderators: Moderator[];
  from: string;
  smtpUrl: string;
  github: { token: string; repo: string; branch?: string; apiUrl?: string };
  netlify: { token?: string; apiUrl: string; siteId?: string };
  mailsPerHour: number;
  deploysPerMonth: number;
  publishWithinDays?: number;
  blockedWords: string[];
  publicLog: boolean;
  /** Each secret with the name of its setting, to keep them out of comments and messages. */
  secrets: [string, string][];
  /** What is missing or malformed. Defaults stand in, so that a comment can still be kept. */
  problems: string[];
  /** Variables that look like settings and are none, probably mistyped. */
  unknown: string[];
}

/** Collects every complaint, so that one deploy can mend them all. Values are never quoted. */
class Reader {
  readonly problems: string[] = [];
  readonly asked = new Set<string>();

  constructor(readonly environment: Environment) {}

  text(name: string): string | undefined {
    this.asked.add(name);
    return this.environment[name]?.trim() || undefined;
  }

  optional<T>(name: string, { parse, expected }: Format<T>): T | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : parse(text);
    if (text && value === undefined) {
      this.problems.push(`${name} is not valid. Set it to ${expected}.`);
    }
    return value;
  }

  required(name: string, wanted: Format<string>): string {
    if (!this.text(name)) this.problems.push(`${name} is not set. Set it to ${wanted.expected}.`);
    return this.optional(name, wanted) ?? "";
  }
}

const API = format.webAddress("the API's address");

export function readSettings(environment: Environment, host: Settings["host"]): Settings {
  const read = new Reader(environment);
  const moderators = readModerators(read);
  const smtpUrl = read.required("POSTBAG_SMTP_URL", format.SMTP);
  const github = host === "netlify" ? readGitHub(read) : { token: "", repo: "" };
  const netlify = {
    token: read.optional("POSTBAG_NETLIFY_TOKEN", format.word("a Netlify access token")),
    apiUrl: read.optional("POSTBAG_NETLIFY_API_URL", API) ?? "https://api.netlify.com/api/v1",
    siteId: environment.SITE_ID,
  };
  const secrets: [string, string][] = [
    ...moderators.map(({ token }): [string, string] => [
      token === read.text("POSTBAG_TOKEN") ? "POSTBAG_TOKEN" : "POSTBAG_MODERATORS",
      token,
    ]),
    ["POSTBAG_GITHUB_TOKEN", github.token],
    ["POSTBAG_NETLIFY_TOKEN", netlify.token ?? ""],
    ["POSTBAG_SMTP_URL", decodeURIComponent(URL.parse(smtpUrl)?.password ?? "")],
  ];
  return {
    ...readSite(read),
    host,
    siteUrl: read.required(
      "URL",
      format.webAddress("the site's address, such as https://example.org"),
    ),
    moderators,
    from: read.optional("POSTBAG_FROM", format.SENDER) ?? moderators[0]?.email ?? "",
    smtpUrl,
    github,
    netlify,
    mailsPerHour: read.optional("POSTBAG_MAILS_PER_HOUR", format.COUNT) ?? 20,
    deploysPerMonth:
      read.optional("POSTBAG_DEPLOYS_PER_MONTH", format.BUDGET) ??
      (host === "local" ? Infinity : 10),
    publishWithinDays: read.optional("POSTBAG_PUBLISH_WITHIN_DAYS", format.COUNT),
    blockedWords: read.optional("POSTBAG_BLOCKED_WORDS", format.LIST) ?? [],
    publicLog: read.optional("POSTBAG_PUBLIC_LOG", format.SWITCH) ?? false,
    // A short password could be an ordinary word.
    secrets: secrets.filter(([, value]) => value.length >= 8),
    problems: read.problems,
    unknown: Object.keys(environment).filter(
      (name) => name.startsWith("POSTBAG_") && !read.asked.has(name),
    ),
  };
}

export function readSiteSettings(environment: Environment): SiteSettings {
  const read = new Reader(environment);
  const settings = readSite(read);
  if (read.problems.length > 0) throw new Problem(read.problems.join("\n"));
  return settings;
}

export function requireSettings({ problems }: Settings): void {
  if (problems.length === 0) return;
  const where =
    "Settings are environment variables. On Netlify, set them under Project configuration → " +
    "Environment variables (not in netlify.toml), then deploy again.";
  throw new Problem([...problems, where].join("\n"));
}

function readSite(read: Reader): SiteSettings {
  return {
    file: read.optional("POSTBAG_FILE", format.FILE_PATTERN),
    form:
      read.optional("POSTBAG_FORM", format.matching(/^[\w .-]+$/, "a plain name")) ?? "comments",
    closeAfterDays: read.optional("POSTBAG_CLOSE_AFTER_DAYS", format.COUNT) || undefined,
    required: read.optional("POSTBAG_REQUIRE", format.REQUIRED_FIELDS) ?? [],
  };
}

function readModerators(read: Reader): Moderator[] {
  const credentials = [read.text("POSTBAG_GITHUB_TOKEN"), read.text("POSTBAG_NETLIFY_TOKEN")];
  const ownToken = read.text("POSTBAG_TOKEN");
  const others = read.optional("POSTBAG_MODERATORS", format.moderators([...credentials, ownToken]));
  if (others && !ownToken) return others;
  const owner = {
    name: read.optional("POSTBAG_NAME", format.NAME),
    token: read.required("POSTBAG_TOKEN", format.token(credentials)),
    email: read.required("POSTBAG_EMAIL", format.EMAIL),
  };
  return [owner, ...(others ?? [])];
}

function readGitHub(read: Reader): Settings["github"] {
  const token = "a fine-grained token for the site's repository, with Contents: read and write";
  return {
    token: read.required("POSTBAG_GITHUB_TOKEN", format.word(token)),
    repo: read.required("POSTBAG_GITHUB_REPO", format.matching(/^[\w-]+\/[\w.-]+$/, "owner/name")),
    branch: read.optional("POSTBAG_GITHUB_BRANCH", format.word("the branch that Netlify deploys")),
    apiUrl: read.optional("POSTBAG_GITHUB_API_URL", API),
  };
}
