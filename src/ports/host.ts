import type { Settings } from "../settings/settings.ts";
import type { BuiltSite } from "./services.ts";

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
