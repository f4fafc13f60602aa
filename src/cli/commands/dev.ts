import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { readIfThere, writeAtomically } from "../../base/files.ts";
import { randomId } from "../../base/ids.ts";
import { say } from "../../base/terminal.ts";
import type { Recipe } from "../../hosts/node/builder.ts";
import { OWN_SERVER } from "../../hosts/node/host.ts";
import { openInbox } from "../../hosts/node/inbox.ts";
import { keepLinksLocal } from "../../hosts/node/local-links.ts";
import { scratchCopy } from "../../hosts/node/scratch-copy.ts";
import { startHost } from "../../hosts/node/start.ts";
import { claimStateFolder, defaultStateFolder } from "../../hosts/node/state-folder.ts";
import { requireRecipe } from "../../setup/build-recipe.ts";
import { configuredUrl } from "../../setup/generators/known-generators.ts";
import { detectGenerator } from "../../setup/generators/known-generators.ts";
import { DEFAULT_HOST, TOOL_FOLDERS } from "../../setup/known-hosts.ts";
import { json } from "../../web/http.ts";
import { allRoutes } from "../../web/routes.ts";

export interface DevOptions extends Partial<Recipe> {
  fresh?: boolean;
}

/** `postbag dev`: serves a scratch copy of the site with working comments, and catches its mail in an inbox. */
export async function dev(folder: string, options: DevOptions): Promise<void> {
  const site = resolve(folder);
  const state = defaultStateFolder(site, "dev");
  const recipe = requireRecipe(site, options);
  claimStateFolder(state);
  for (const name of options.fresh ? ["repository", "builds", "store", "inbox"] : []) {
    rmSync(join(state, name), { recursive: true, force: true });
  }
  const inbox = await openInbox(join(state, "inbox"));
  const token = process.env.POSTBAG_TOKEN || readOrCreateToken(join(state, "token"));

  const { address } = await startHost({
    folder: await scratchCopy(site, state, {
      output: recipe.output,
      ignored: TOOL_FOLDERS,
      skipsHiddenFolders: detectGenerator(site)?.name === "Quarto",
    }),
    state,
    recipe,
    environment: {
      POSTBAG_EMAIL: "moderator@example.org",
      ...process.env,
      POSTBAG_TOKEN: token,
      // Whatever the shell has set, dev must reach no real service and make no links to the real site.
      POSTBAG_SMTP_URL: inbox.smtpUrl,
      POSTBAG_WEBHOOK_URL: undefined,
      POSTBAG_AKISMET_KEY: undefined,
      POSTBAG_MASTODON: undefined,
      POSTBAG_BLUESKY: undefined,
      URL: undefined,
      POSTBAG_ENDPOINT: "/",
    },
    // Dev imitates the default host, but has no CDN and no deployed site to check.
    actsAs: {
      ...DEFAULT_HOST.runtime,
      cacheHeaders: undefined,
      checks: undefined,
      proxyAdvice: undefined,
      trialAdvice: OWN_SERVER.trialAdvice,
    },
    routes: {
      // This route tells `postbag doctor` that there are no services to check.
      "GET /postbag/dev.json": () => Promise.resolve(json({ isDev: true })),
      ...inbox.routes,
      ...allRoutes({ backToPost: false }),
    },
    proxies: 0,
    retouch: (copy, localUrl) => keepLinksLocal(copy, configuredUrl(site), localUrl),
  });

  say(`
  Site    ${address}/
  Inbox   ${address}/postbag/inbox
  Desk    ${address}/postbag/desk
  Token   ${token}

Comment on a post, then follow the link in the inbox.
The scratch repository and the mail are kept in ${state}`);
}

function readOrCreateToken(file: string): string {
  const token = readIfThere(file)?.toString() ?? randomId();
  writeAtomically(file, token);
  return token;
}
