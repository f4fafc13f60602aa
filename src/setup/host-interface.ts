import type { Recipe } from "../hosts/node/builder.ts";
import type { Host } from "../ports/services.ts";
import type { Environment } from "../settings/reader.ts";
import type { HostedSettings } from "../settings/settings.ts";
import type { ConnectContext, Destination, RepositoryPlace } from "./connect/destination.ts";
import type { SiteGenerator } from "./generators/known-generators.ts";
import type { Plan } from "./plan.ts";

/** What each host's folder provides, so that `init`, `connect` and `doctor` work without knowing the host. */
export interface HostSetup {
  /** The value of `--host`. */
  name: string;
  /** What the deployed functions know of the host, and how they read their settings. */
  runtime: Host;
  readSettings(environment: Environment): HostedSettings;
  /** The files and folders that set Postbag up for this host. They are not part of the built site. */
  files: string[];
  /** The variable in which `connect` finds a token for the owner's account. */
  accountVariable?: string;
  /** What to do if the repository is on Gitea or Forgejo, for a host that cannot build from there. */
  adviceOnGitea?: string;
  /** Tests of whether the site in the current folder is on this host, by the strength of their evidence. */
  detect: Partial<Record<Evidence, () => boolean>>;
  /** Reads the build that `init` wrote into the host's configuration, for `dev` and `serve` to repeat. */
  recipeIn?: (folder: string) => Partial<Recipe> | undefined;
  /** For `doctor`: describes what in the checkout keeps this host from deploying comments, if anything does. */
  findFault?: () => Promise<string | undefined>;
  /** The planner and the connector are loaded on first use, since a build needs neither. */
  loadPlanner(): Promise<Planner>;
  loadConnector(): Promise<Connector>;
}

/**
 * The kinds of evidence that a site is on a host, strongest first. A starter template may configure every
 * host, so its configuration file (`configured`) counts for less than files left by its own tool (`inUse`)
 * or by Postbag's `init` (`setUpByInit`, or `namedByInit` if they tell it from a host with the same setup).
 */
export const EVIDENCE = ["namedByInit", "setUpByInit", "inUse", "configured", "hinted"] as const;
type Evidence = (typeof EVIDENCE)[number];

/** The host's part of `init`. */
export interface Planner {
  /** Reads the build command and output folder that the site has already configured for this host. */
  configuredRecipe?: () => Partial<Recipe>;
  planSite(
    plan: Plan,
    generator: SiteGenerator,
    facts: { endpoint?: string; giteaUrl?: string },
  ): void | Promise<void>;
}

/** The host's part of `connect`. */
export interface Connector {
  /** Whether `init` has been run for this host. */
  isSetUp(): boolean;
  /** Instructions for doing each step of `connect` by hand, in order. */
  manualSteps(place: RepositoryPlace): Record<string, string>;
  /** Signs in to the host, and finds where this site's settings go. */
  open(context: ConnectContext): Promise<Destination>;
}
