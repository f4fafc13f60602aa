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
  /** Present only on a host that limits how many outgoing calls one request may make. */
  budget?: CallBudget;
  /** Drops what a CDN has cached under these tags. */
  purge?: (tags: string[]) => Promise<void>;
  /** Builds the site, on a host that needs no commit for that. */
  rebuild?: (deadline: number) => Promise<void>;
  /** Lets work continue after the response is sent. A host that cannot do so waits for the work. */
  inBackground: (work: Promise<unknown>) => Promise<void>;
  /** The kind of deploy that this code runs in. Only the live deploy is the site that readers see. */
  deploy: "live" | "superseded" | "preview";
}

export interface CallBudget {
  size: number;
  /** Takes calls from the budget. Returns false, and takes none, if too few are left. */
  spend(calls: number): boolean;
  /** The same services, without the counting of calls. */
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

/** A host's own service that receives and keeps readers' forms, such as Netlify Forms. */
export interface Forms {
  name: string;
  since(time: number): Promise<FormSubmission[]>;
  delete(id: string): Promise<void>;
}

/** The host's key-value store, for everything that is not public. */
export interface Store {
  get(key: string): Promise<{ text: string; version: string } | undefined>;
  /** Returns what this request last read or wrote at the key, in a store where `get` takes a round trip. */
  lastSeen?: (key: string) => { text: string; version: string } | undefined;
  set(key: string, text: string): Promise<void>;
  /** Writes only if the key is still at `version` (undefined means missing). Returns whether it wrote. */
  replace(key: string, text: string, version: string | undefined): Promise<boolean>;
  delete(key: string): Promise<void>;
  /** Returns every key that has the prefix, sorted. */
  list(prefix: string): Promise<string[]>;
}

export interface BuiltSite {
  /** Parses a JSON file that the last build wrote. Returns undefined if there is no such file. */
  read(path: string): Promise<unknown>;
  /** Fetches the text at a URL path that starts from the domain's root, as a post's `url` does. */
  text?: (url: string) => Promise<string | undefined>;
}

export interface ApiResponse {
  status: number;
  /** The parsed body, or undefined if it was not JSON. */
  body: unknown;
}

/** GETs a URL of an API that needs no token. Follows no redirect, and throws if no complete response comes. */
export type GetJson = (address: string) => Promise<ApiResponse>;

export interface SpamFilter {
  name: string;
  isSpam(submission: Submission): Promise<boolean>;
  /** Tells the filter that it misjudged a submission. `isSpam` is the right verdict. */
  correct(submission: Submission, isSpam: boolean): Promise<unknown>;
  /** Throws if the key is refused. */
  check(): Promise<void>;
}

/** What differs from one host to another, its services apart. */
export interface Host {
  /** Another host serves the site's files, and Postbag has a URL of its own. */
  isBesideSite?: boolean;
  /** In a commit's message, this keeps the commit from being deployed. */
  skipTag: string;
  /** The host honours `skipTag` only at the start of the message. */
  skipTagFirst?: boolean;
  /** Where writes to the store are rationed: the daily limit for each kind of visitor's action that writes. */
  visitsPerDay?: number;
  /** Where writes to the store are rationed: how many of a day's a restore may use. */
  restoreWritesPerDay?: number;
  /** Tells the owner where settings are entered. */
  settingsAdvice: string;
  /** Tells the moderator what a secret key in a comment would do, and how to avoid that. */
  secretInCommentAdvice: string;
  /** Returns the headers that make the host's CDN cache a response. */
  cacheHeaders?: (rule: CacheRule) => Record<string, string>;
  /** The longest wait, in milliseconds, until the CDN allows another purge, if that is longer than usual. */
  purgePause?: number;
  /** Returns a warning, with an alternative, if this host may fail to send to this SMTP or webhook URL. */
  warningFor?: (address: URL) => string | undefined;
  /** Advice for when a test comment is refused or does not arrive, and for when the CDN caches no response. */
  trialAdvice: { refused: string; lost: string; uncached?: Verdict };
  /** Advice for when requests come from a proxy's IP address. Missing if impossible or harmless. */
  proxyAdvice?: string;
  /** A warning to show at the top of every moderator's page. */
  caution?: string;
  /** The host's own checks of the deployed site, by name. */
  checks?: Record<string, (services: { settings: Settings; site: BuiltSite }) => Promise<Verdict>>;
}

export interface CacheRule {
  seconds: number;
  /** The query parameters on which the response depends. */
  query: string[];
  /** The cache tag by which the response can be purged. */
  tag?: string;
}

/** The result of a check. Unless the tone is "good", the text says what to do. */
export interface Verdict {
  tone: "good" | "warn" | "bad";
  text: string;
}

/** The services, with who is acting, and why. */
export interface ActorServices extends Services {
  actor: Actor & { email?: string; reason?: string };
}
