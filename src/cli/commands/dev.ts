import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { readIfThere, writeWhole } from "../../base/files.ts";
import { randomId } from "../../base/ids.ts";
import { say } from "../../base/terminal.ts";
import { openInbox } from "../../server/inbox.ts";
import { startHost } from "../../server/local-host.ts";
import { scratchCopy } from "../../server/scratch-copy.ts";
import { claimStateFolder, defaultStateFolder } from "../../server/state-folder.ts";
import { formPost } from "../../web/readers/take-form.ts";
import { type Recipe, recipeFor } from "../recipe.ts";

export interface DevOptions extends Partial<Recipe> {
  fresh?: boolean;
}

export async function dev(folder: string, options: DevOptions): Promise<void> {
  const site = resolve(folder);
  const state = defaultStateFolder(site, "dev");
  const recipe = recipeFor(site, options);
  claimStateFolder(state);
  for (const name of options.fresh ? ["repository", "builds", "store", "inbox"] : []) {
    rmSync(join(state, name), { recursive: true, force: true });
  }
  const inbox = await openInbox(join(state, "inbox"));
  const token = process.env.POSTBAG_TOKEN || lastingToken(join(state, "token"));

  const address = await startHost({
    folder: await scratchCopy(site, state, recipe.output),
    state,
    recipe,
    environment: {
      POSTBAG_EMAIL: "moderator@example.org",
      ...process.env,
      POSTBAG_TOKEN: token,
      // Whatever the shell has set, a trial sends no real mail and no real links.
      POSTBAG_SMTP_URL: inbox.smtpUrl,
      URL: undefined,
    },
    takeForm: formPost({ backToPost: false }),
    proxies: 0,
    pages: inbox.pages,
  });

  say(`
  Site    ${address}/
  Inbox   ${address}/postbag/inbox
  Desk    ${address}/postbag/desk
  Token   ${token}

Comment on a post, then follow the link in the inbox.
The scratch repository and the mail are kept in ${state}`);
}

function lastingToken(file: string): string {
  const token = readIfThere(file)?.toString() ?? randomId();
  writeWhole(file, token);
  return token;
}
