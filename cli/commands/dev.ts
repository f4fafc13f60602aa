import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { randomId } from "../../netlify/lib/comments/ids.ts";
import { readIfThere, writeWhole } from "../../netlify/lib/services/files.ts";
import { formPost } from "../local/form-post.ts";
import { startHost } from "../local/host.ts";
import { openInbox } from "../local/inbox.ts";
import { scratchCopy } from "../local/scratch.ts";
import { defaultStateFolder } from "../local/state.ts";

export interface DevOptions {
  fresh?: boolean;
}

export async function dev(folder: string, options: DevOptions): Promise<void> {
  const site = resolve(folder);
  const state = defaultStateFolder(site, "dev");
  if (options.fresh) rmSync(state, { recursive: true, force: true });
  const recipe = { build: "eleventy", output: "_site" };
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
    takeForm: formPost(),
    pages: inbox.pages,
  });

  console.log(`
  Site    ${address}/
  Inbox   ${address}/postbag/inbox
  Token   ${token}

Comment on a post, then follow the link in the inbox.
The scratch repository and the mail are kept in ${state}`);
}

function lastingToken(file: string): string {
  const token = readIfThere(file)?.toString() ?? randomId();
  writeWhole(file, token);
  return token;
}
