import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import PostalMime, { type Email } from "postal-mime";
import { SMTPServer } from "smtp-server";
import { writeAtomically } from "../../base/files.ts";
import { html, type Html } from "../../base/html.ts";
import { randomId } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import { sortableTime } from "../../store/records.ts";
import type { Handler, Routes, Visit } from "../../web/handler.ts";
import { queryOf } from "../../web/http.ts";
import { page, PRIVATE_HEADERS } from "../../web/page.ts";

/** Starts the inbox of `postbag dev`: a local SMTP server that saves each mail, and a page that shows them. */
export async function openInbox(folder: string): Promise<{ smtpUrl: string; routes: Routes }> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const server = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    onData(stream, _session, done) {
      const file = (): string => join(folder, `${sortableTime(Date.now())}-${randomId()}.eml`);
      buffer(stream)
        .then((mail) => writeAtomically(file(), mail))
        .then(() => done(), done);
    },
  });
  server.on("error", (error) => console.error(`The inbox: ${error.message}`));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const bound = server.server.address();
  const port = typeof bound === "object" && bound ? bound.port : 0;

  const routes = { "GET /postbag/inbox": inboxPage(folder) };
  return { smtpUrl: `smtp://127.0.0.1:${port}`, routes };
}

/** Shows the mail that `?mail=` names, or else lists all mails, the newest first. */
function inboxPage(folder: string): Handler {
  const read = (name: string): Promise<Email> => PostalMime.parse(readFileSync(join(folder, name)));
  return async (request, visit) => {
    const names = readdirSync(folder).filter((name) => name.endsWith(".eml"));
    const chosenName = queryOf(request).get("mail");
    if (chosenName === null) {
      const newestFirst = names.toSorted().reverse();
      const cards = newestFirst.map(async (name) => mailCard(name, await read(name), visit));
      const link = html`<a href="${visit.links.root}/">Comment on a post</a>`;
      const noMail = html`<p>No mail yet. ${link}, then reload.</p>`;
      return page("Inbox", cards.length > 0 ? await Promise.all(cards) : noMail);
    }
    if (!names.includes(chosenName)) throw new Problem("There is no such mail.", 404);
    const policy = "default-src 'none'; style-src 'unsafe-inline'";
    const headers = { ...PRIVATE_HEADERS, "content-security-policy": policy };
    return new Response((await read(chosenName)).html, { headers });
  };
}

function mailCard(name: string, mail: Email, { links, settings }: Visit): Html {
  const { subject, to = [], text = "" } = mail;
  // A mail's opening label and link become a button. Only the link's path is kept: the port may have changed.
  const [opening = "", label, path = ""] =
    /^(?:.*\n\n)?(.*):\nhttps?:\/\/[^/]+(\S+)\s*/.exec(text) ?? [];
  return html`<article class="card">
    <h2 dir="auto">${subject}</h2>
    <p class="faint">
      To ${to.map(({ address }) => address).join(", ")} ·
      <a href="${links.to("inbox", { mail: name })}">See the mail</a>
    </p>
    ${label && html`<div class="actions"><a class="button yes" href="${new URL(settings.siteUrl).origin + path}">${label}</a></div>`}
    <pre class="faint" dir="auto">${text.slice(opening.length)}</pre>
  </article>`;
}
