import type { Actor, Submission } from "../comments/submission.ts";
import type { Settings } from "../settings/settings.ts";
import type { Mailer, Webhook } from "./notices.ts";
import type { Repository } from "./repository.ts";

/** All that Postbag needs of the outside world. Each host supplies it. */
export interface Services {
  host: Host;
  settings: Settings;
  store: Store;
  repository: Repository;
  site: BuiltSite;
  mailer: Mailer;
  webhook: Webhook;
  getJson: GetJson;
  spamFilter?: SpamFilter;
  forms?: Forms;
  /** Only where a request may make so many calls to the outside. */
  budget?: CallBudget;
  /** Drops what a CDN has cached under these tags. */
  purge?: (tags: string[]) => Promise<void>;
  /** Builds the site, on a host that needs no commit for that. */
  rebuild?: (deadline: number) => Promise<void>;
  /** Lets work go on after the reply, where the host can do that. */
  inBackground: (work: Promise<unknown>) => Promise<void>;
  /** Only the live one is the site that readers see. */
  deploy: "live" | "superseded" | "preview";
}

export interface CallBudget {
  size: number;
  /** False, and spends nothing, if there are not that many left. */
  spend(calls: number): boolean;
  unmetered: Services;
}

/** A reader's form as it arrives. */
export interface FormSubmission {
  /** Its id in the host's form service. */
  id?: string;
  form: string;
  sentAt: number;
  data: Record<string, unknown>;
}

/** A service of the host's that takes readers' forms, and keeps them. */
export interface Forms {
  name: string;
  since(time: number): Promise<FormSubmission[]>;
  delete(id: string): Promise<void>;
}

/** The private store. */
export interface Store {
  get(key: string): Promise<{ text: string; version: string } | undefined>;
  /** What this request last read or wrote there, where asking again would take a round trip. */
  lastSeen?: (key: string) => { text: string; version: string } | undefined;
  set(key: string, text: string): Promise<void>;
  /** Writes only if the key is still at that version, or with none, still missing. */
  replace(key: string, text: string, version: string | undefined): Promise<boolean>;
  delete(key: string): Promise<void>;
  /** Every key that begins so, sorted. */
  list(prefix: string): Promise<string[]>;
}

export interface BuiltSite {
  /** A JSON file that the last build wrote, or nothing if it wrote none. */
  read(path: string): Promise<unknown>;
  /** What is at an address that counts from the top of the domain, as a post's `url` does. */
  text?: (url: string) => Promise<string | undefined>;
}

export interface ApiResponse {
  status: number;
  /** Missing if it was no JSON. */
  body: unknown;
}

/** Asks an API that needs no token. Follows no redirect, and throws if no whole answer comes. */
export type GetJson = (address: string) => Promise<ApiResponse>;

export interface SpamFilter {
  name: string;
  isSpam(submission: Submission): Promise<boolean>;
  /** Tells it of a mistake. */
  correct(submission: Submission, isSpam: boolean): Promise<unknown>;
  /** Throws if the key is refused. */
  check(): Promise<void>;
}

/** What differs from one host to another, its services apart. */
export interface Host {
  /** Another host serves the site's files, and Postbag has an address of its own. */
  isBesideSite?: boolean;
  /** In a commit's message, this keeps the commit from being deployed. */
  skipTag: string;
  /** It counts only at the start of the message. */
  skipTagFirst?: boolean;
  /** How often a day visitors may do each thing that writes to the store, where writes are rationed. */
  visitsPerDay?: number;
  /** Tells the owner where settings are entered. */
  settingsAdvice: string;
  /** Tells the moderator what a secret key in a comment would do, and how to avoid that. */
  keyAdvice: string;
  /** The headers that have the host's CDN keep a reply. */
  cacheHeaders?: (rule: CacheRule) => Record<string, string>;
  /** How long it takes at most until the CDN allows a purge again, if that is longer than usual. */
  purgePause?: number;
  /** Why notices to this SMTP or webhook address may fail from this host, and what works instead. */
  doubtAbout?: (address: URL) => string | undefined;
  /** What to do when a trial comment is refused or does not arrive, and when the CDN keeps no reply. */
  trialAdvice: { refused: string; lost: string; uncached?: Verdict };
  /** What to do if requests come from a proxy's address. None, where that cannot be or does no harm. */
  proxyAdvice?: string;
  /** What every moderator's page should say first. */
  caution?: string;
  /** The host's own checks of the deployed site, by name. */
  checks?: Record<string, (services: { settings: Settings; site: BuiltSite }) => Promise<Verdict>>;
}

export interface CacheRule {
  seconds: number;
  /** The parameters on which the reply depends. */
  query: string[];
  /** Purging this drops the reply. */
  tag?: string;
}

/** The result of a check. Anything but "good" says what to do. */
export interface Verdict {
  tone: "good" | "warn" | "bad";
  text: string;
}

/** The services, with who is acting, and why. */
export interface ActorServices extends Services {
  actor: Actor & { email?: string; reason?: string };
}
