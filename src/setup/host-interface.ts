import type { Recipe } from "../hosts/node/builder.ts";
import type { Host } from "../ports/services.ts";
import type { Environment } from "../settings/reader.ts";
import type { HostedSettings } from "../settings/settings.ts";
import type { ConnectContext, Destination } from "./connect/destination.ts";
import type { SiteGenerator } from "./generators/known-generators.ts";
import type { Plan } from "./plan.ts";

/** What a host's folder gives, so that `init`, `connect` and `doctor` need not know which it is. */
export interface HostSetup {
  /** The value of `--host`. */
  name: string;
  /** What the deployed functions know of the host, and how they read their settings. */
  runtime: Host;
  readSettings(environment: Environment): HostedSettings;
  /** The files and folders that set Postbag up for it. They are no part of the built site. */
  files: string[];
  /** The variable in which `connect` finds a token for the owner's account. */
  accountVariable?: string;
  /** How the site in the current folder shows that it is on this host. */
  signs: Partial<Record<Evidence, () => boolean>>;
  /** The build that `init` wrote into the host's configuration, for `dev` and `serve` to repeat. */
  recipeIn?: (folder: string) => Partial<Recipe> | undefined;
  /** These two are loaded on first use, since a build needs neither. */
  loadPlanner(): Promise<Planner>;
  loadConnector(): Promise<Connector>;
}

/**
 * The strongest first. A starter may bring the configuration of every host, so that counts for less
 * than what Postbag's `init` or the host's own tool has left.
 */
export const EVIDENCE = ["namedByInit", "setUpByInit", "inUse", "configured", "hinted"] as const;
type Evidence = (typeof EVIDENCE)[number];

/** The host's part of `init`. */
export interface Planner {
  /** What the site's configuration for the host already says of its build. */
  ownRecipe?: () => Partial<Recipe>;
  planSite(
    plan: Plan,
    generator: SiteGenerator,
    flags: { endpoint?: string },
  ): void | Promise<void>;
}

/** The host's part of `connect`. */
export interface Connector {
  /** Whether `init` has been run for it. */
  isSetUp(): boolean;
  /** All that `connect` does, in its order, as the owner can do it by hand. */
  manualSteps(repo: string): Record<string, string>;
  /** Signs in to the host, and finds where this site's settings go. */
  open(start: ConnectContext): Promise<Destination>;
}
