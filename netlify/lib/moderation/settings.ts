import { cleanEmail } from "../comments/fields.ts";
import { isInsideRepository } from "../comments/posts.ts";
import { Problem } from "../comments/problem.ts";

export type Environment = Record<string, string | undefined>;

export interface Moderator {
  email: string;
  token: string;
}

/** The settings that the build needs too. */
export interface SiteSettings {
  file?: string;
  form: string;
}

export interface Settings extends SiteSettings {
  siteUrl: string;
  moderators: Moderator[];
  from: string;
  smtpUrl: string;
  github: { token: string; repo: string; branch?: string; apiUrl?: string };
  netlify?: { token: string; apiUrl: string; siteId?: string };
  mailsPerHour: number;
  /** Each secret with the name of its setting, to keep them out of comments and messages. */
  secrets: [string, string][];
  /** What is missing or malformed. Defaults stand in, so that a comment can still be kept. */
  problems: string[];
}

type Parse<T> = (text: string) => T | undefined;

/** Collects every complaint, so that one deploy can mend them all. Values are never quoted. */
class Reader {
  readonly problems: string[] = [];

  constructor(readonly environment: Environment) {}

  optional<T>(name: string, parse: Parse<T>, expected: string): T | undefined {
    const text = this.environment[name]?.trim();
    const value = text ? parse(text) : undefined;
    if (text && value === undefined)
      this.problems.push(`${name} is not valid. Set it to ${expected}.`);
    return value;
  }

  required(name: string, parse: Parse<string>, expected: string): string {
    if (!this.environment[name]?.trim())
      this.problems.push(`${name} is not set. Set it to ${expected}.`);
    return this.optional(name, parse, expected) ?? "";
  }
}

export function readSettings(environment: Environment, host: "netlify" | "local"): Settings {
  const read = new Reader(environment);
  const token = read.required("POSTBAG_TOKEN", moderatorToken(environment), TOKEN);
  const email = read.required(
    "POSTBAG_EMAIL",
    cleanEmail,
    "the one address that moderation mail goes to",
  );
  const smtpUrl = read.required("POSTBAG_SMTP_URL", smtpAddress, SMTP);
  const github = host === "netlify" ? readGitHub(read) : { token: "", repo: "" };
  const netlifyToken = read.optional("POSTBAG_NETLIFY_TOKEN", word, "a Netlify access token");
  const netlifyApi = read.optional("POSTBAG_NETLIFY_API_URL", webAddress, "the API's address");
  const secrets: [string, string][] = [
    ["POSTBAG_TOKEN", token],
    ["POSTBAG_GITHUB_TOKEN", github.token],
    ["POSTBAG_NETLIFY_TOKEN", netlifyToken ?? ""],
    ["POSTBAG_SMTP_URL", decodeURIComponent(URL.parse(smtpUrl)?.password ?? "")],
  ];
  return {
    ...readSite(read),
    siteUrl: read.required("URL", webAddress, "the site's address, such as https://example.org"),
    moderators: [{ email, token }],
    from: read.optional("POSTBAG_FROM", sender, "an address, or Name <address>") ?? email,
    smtpUrl,
    github,
    netlify: netlifyToken
      ? { token: netlifyToken, apiUrl: netlifyApi ?? NETLIFY_API, siteId: environment.SITE_ID }
      : undefined,
    mailsPerHour: read.optional("POSTBAG_MAILS_PER_HOUR", count, "a whole number") ?? 20,
    // A short password could be an ordinary word.
    secrets: secrets.filter(([, value]) => value.length >= 8),
    problems: read.problems,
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
    file: read.optional("POSTBAG_FILE", filePattern, FILE_PATTERN),
    form: read.optional("POSTBAG_FORM", matching(/^[\w .-]+$/), "a plain name") ?? "comments",
  };
}

function readGitHub(read: Reader): Settings["github"] {
  return {
    token: read.required("POSTBAG_GITHUB_TOKEN", word, GITHUB_TOKEN),
    repo: read.required("POSTBAG_GITHUB_REPO", matching(/^[\w-]+\/[\w.-]+$/), "owner/name"),
    branch: read.optional("POSTBAG_GITHUB_BRANCH", word, "the branch that Netlify deploys"),
    apiUrl: read.optional("POSTBAG_GITHUB_API_URL", webAddress, "the API's address"),
  };
}

const NETLIFY_API = "https://api.netlify.com/api/v1";
const TOKEN =
  "a secret of 20 characters or more that is used for nothing else (openssl rand -hex 16)";
const SMTP = "smtps://user:password@host:465, with any @ : / # ? % in the password percent-encoded";
const GITHUB_TOKEN =
  "a fine-grained token for the site's repository, with Contents: read and write";
export const FILE_PATTERN =
  "a path in the repository with {path} in it, such as _comments/{path}.json";

const matching =
  (pattern: RegExp): Parse<string> =>
  (text) =>
    pattern.test(text) ? text : undefined;

const word = matching(/^[!-~]+$/);

function count(text: string): number | undefined {
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}

function moderatorToken(environment: Environment): Parse<string> {
  const credentials = [environment.POSTBAG_GITHUB_TOKEN, environment.POSTBAG_NETLIFY_TOKEN];
  return (text) => {
    const isCredential = credentials.includes(text) || /^(ghp_|github_pat_|nfp_)/.test(text);
    return text.length >= 20 && !isCredential ? text : undefined;
  };
}

function webAddress(text: string): string | undefined {
  return /^https?:\/\//.test(text) && URL.canParse(text) ? text.replace(/\/+$/, "") : undefined;
}

function smtpAddress(text: string): string | undefined {
  try {
    const url = new URL(text);
    decodeURIComponent(url.password);
    return /^smtps?:$/.test(url.protocol) && url.hostname && !url.hash && url.pathname.length <= 1
      ? text
      : undefined;
  } catch {
    return undefined;
  }
}

function sender(text: string): string | undefined {
  return cleanEmail(/^[^<>\r\n]*<(.*)>$/.exec(text)?.[1] ?? text) && text;
}

export function filePattern(text: string): string | undefined {
  return text.includes("{path}") && !text.endsWith("{path}") && isInsideRepository(text)
    ? text
    : undefined;
}
