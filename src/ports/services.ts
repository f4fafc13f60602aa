import { Problem } from "../base/problem.ts";
import type { Reply } from "../notices/pending-letter.ts";
import type { Subscription } from "../notices/subscriptions.ts";
import type { Settings } from "../settings/settings.ts";
import type { Submission } from "./stored-submissions.ts";

/** All that moderation needs of the outside world. Netlify and the local host each supply it. */
export interface Services {
  settings: Settings;
  store: Store;
  repository: Repository;
  site: BuiltSite;
  mail: (notice: Notice) => Promise<void>;
  /** Logs in to the mail server, and sends nothing. */
  checkMail: () => Promise<void>;
  forms?: Forms;
  /** Drops what a CDN has cached of this post's thread. */
  purge?: (path: string) => Promise<void>;
  /** Builds the site, on a host that needs no commit for that. */
  rebuild?: () => Promise<void>;
  /** Lets work go on after the reply, where the host can do that. */
  later: (work: Promise<unknown>) => Promise<void>;
  /** Only the live one is the site that readers see. */
  deploy: "live" | "superseded" | "preview";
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
  /** Every key under a prefix that ends in a slash, sorted. */
  list(prefix: string): Promise<string[]>;
}

export interface Repository {
  /** Gives nothing for a file that is not there, or not to be seen. Any other failure throws. */
  read(file: string): Promise<{ bytes: Uint8Array; version: string } | undefined>;
  /** Throws if the repository is not to be seen. A write would fail then too. */
  confirmVisible?: () => Promise<void>;
  /** Commits, if the file is still at that version. */
  write(file: string, text: string, version: string | undefined, message: string): Promise<void>;
  list(): Promise<string[]>;
  /** Throws if a commit would be refused. */
  check(): Promise<{ summary: string; caution?: string }>;
  /** When the right to commit runs out, if it does. */
  expiry?: () => Promise<number | undefined>;
}

/** The write was turned down for now, and trying again will do. */
export class Conflict extends Problem {
  constructor(
    message: string,
    readonly waitAtLeast = 0,
  ) {
    super(message, 503);
  }
}

/** There was no proper answer, so a write may have landed or not. */
export class Outage extends Problem {
  constructor(message: string) {
    super(message, 502);
  }
}

/** A commit failed, but one of its writes got no answer and may have landed. */
export class Unconfirmed extends Problem {}

export interface BuiltSite {
  /** A JSON file that the last build wrote, or nothing if it wrote none. */
  read(path: string): Promise<unknown>;
  text(path: string): Promise<string | undefined>;
}

/** A reader's form as it arrives. */
export interface FormSubmission {
  /** Its id in Netlify Forms. */
  id?: string;
  form: string;
  sentAt: number;
  data: Record<string, unknown>;
}

export interface Forms {
  since(time: number): Promise<FormSubmission[]>;
  delete(id: string): Promise<void>;
}

/** What a mail has to say. The wording is in web/. */
export type Notice =
  | { kind: "submission"; submission: Submission }
  | { kind: "unstored"; submission: Submission; cause: string }
  | { kind: "test" }
  | { kind: "digest"; submissions: Submission[]; more: number }
  | { kind: "confirmation"; subscription: Subscription; reply?: Reply }
  | { kind: "reply"; subscription: Subscription; reply: Reply };
