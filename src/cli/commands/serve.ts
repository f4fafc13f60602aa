import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { repositoryRoot } from "../../base/files.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import { OWN_SERVER } from "../../hosts/node/host.ts";
import { startHost } from "../../hosts/node/start.ts";
import {
  claimStateFolder,
  defaultStateFolder,
  findEarlierState,
} from "../../hosts/node/state-folder.ts";
import { requireRecipe } from "../../setup/build-recipe.ts";
import { allRoutes } from "../../web/routes.ts";

export interface ServeOptions extends Partial<Recipe> {
  state?: string;
  push?: boolean;
  sync?: boolean;
  proxies: number;
  limit: number;
}

/** `postbag serve`: hosts the site and its comments on this machine. Private data goes in the state folder. */
export async function serve(given: string, options: ServeOptions): Promise<void> {
  const folder = resolve(given);
  const root = repositoryRoot(folder);
  const recipe = requireRecipe(folder, options);
  const state = resolve(options.state ?? defaultStateFolder(folder, "serve"));
  if (!existsSync(join(root, ".git"))) {
    throw new Problem(
      `${folder} is not in a git repository. Run git init there, and commit the site.`,
    );
  }
  const isStateIn = (parent: string): boolean => (state + sep).startsWith(parent + sep);
  if (isStateIn(root) || isStateIn(resolve(folder, recipe.output))) {
    throw new Problem(
      `${state} is inside the site, where readers' addresses could be served or committed. ` +
        `Give --state a folder outside it.`,
    );
  }
  const news = options.state ? undefined : await findEarlierState(folder, state);
  if (news) say(news);
  claimStateFolder(state);

  const { address, siteUrl } = await startHost({
    folder,
    state,
    recipe,
    remote: options.sync ? "sync" : options.push ? "push" : undefined,
    proxies: options.proxies,
    environment: { ...process.env, POSTBAG_DEPLOYS_PER_MONTH: "unlimited" },
    actsAs: OWN_SERVER,
    routes: allRoutes({ backToPost: true, limit: options.limit }),
  });
  say(`\n  Site    ${address}/\n  Desk    ${siteUrl}/postbag/desk\n  State   ${state}\n`);
  if (!process.env.URL) say("URL is not set, so links in mail will only work on this machine.");
}
