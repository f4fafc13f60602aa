import { onTestFinished } from "vitest";
import { openMailbox } from "../stand-ins/mailbox.js";
import { OWNER, TOKEN } from "./environment.js";
import { Folder } from "./folders.js";
import { startLocal } from "./local-host.js";

export const page = (title, more = "") =>
  `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>${title}</title><main><h1>${title}</h1><div data-postbag ${more}></div></main>`;

/** A hand-written site in git. Its build fails while there is a file called `broken`. `prepare` runs before the start. */
export async function ownServer(flags = [], settings = {}, prepare = () => {}) {
  const site = new Folder({
    ".gitignore": "node_modules\n_site\nbroken\n",
    "pages/kites.html": page("Kites"),
    "pages/shut.html": page("Shut", "data-closed=true"),
    "build.sh": "set -e\nrm -rf _site\ntest ! -e broken\npostbag bake _site --from pages\n",
  }).linkPostbag();
  await site.commit();
  const prepared = await prepare(site);
  const mailbox = await openMailbox();
  onTestFinished(mailbox.close);
  const env = {
    POSTBAG_TOKEN: TOKEN,
    POSTBAG_EMAIL: OWNER,
    POSTBAG_SMTP_URL: mailbox.url,
    XDG_STATE_HOME: new Folder().path,
    ...settings,
  };
  const start = (more = [], cwd = site.path) =>
    startLocal(["serve", "--build", "sh build.sh", "--output", "_site", ...flags, ...more], {
      cwd,
      env,
    });
  const waiting = async (host) =>
    JSON.parse((await site.postbag(["list", "--json", "--site", host.url], { env })).stdout);
  return {
    ...prepared,
    env,
    site,
    mails: mailbox.mails,
    mailbox,
    start,
    waiting,
    host: await start(),
  };
}

/** Has a running site check itself and send a test notice, and gives the finding whose name begins so. */
export async function findingOn(host, name) {
  const answer = await host.post(
    "/postbag/desk/api/checks?send-test",
    {},
    { authorization: `Bearer ${TOKEN}` },
  );
  return (await answer.json()).findings.find(({ check }) => check.startsWith(name));
}

export const approve = (host, id) => host.post("/postbag/approve", { id, token: TOKEN });
