import type { CallBudget } from "../publishing/call-budget.ts";
import type { Settings } from "../settings/settings.ts";
import type { BuiltSite } from "./built-site.ts";
import type { Host } from "./host.ts";
import type { Mailer } from "./notices.ts";
import type { GetJson } from "./public-api.ts";
import type { Repository } from "./repository.ts";
import type { SpamFilter } from "./spam-filter.ts";
import type { Store } from "./store.ts";
import type { Webhook } from "./webhook.ts";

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
  calls: CallBudget;
  /** Drops what a CDN has cached under these tags. */
  purge?: (tags: string[]) => Promise<void>;
  /** Builds the site, on a host that needs no commit for that. */
  rebuild?: () => Promise<void>;
  /** Lets work go on after the reply, where the host can do that. */
  later: (work: Promise<unknown>) => Promise<void>;
  /** Only the live one is the site that readers see. */
  deploy: "live" | "superseded" | "preview";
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
