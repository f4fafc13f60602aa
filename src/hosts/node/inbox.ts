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
import type { Links } from "../../render/links.ts";
import { sortableTime } from "../../store/records.ts";
import type { Handler, Routes } from "../../web/handler.ts";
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

  const read = (name: string): Promise<Email> => PostalMime.parse(readFileSync(join(folder, name)));
  const show: Handler = async (request, { links, settings }) => {
    const names = readdirSync(folder).filter((name) => name.endsWith(".eml"));
    const wanted = queryOf(request).get("mail");
    if (wanted === null) {
      const newestFirst = names.toSorted().reverse();
      const mails = await Promise.all(
        newestFirst.map(async (name) => summary(name, await read(name), links, settings.siteUrl)),
      );
      if (mails.length > 0) return page("Inbox", mails);
      return page(
        "Inbox",
        html`<p>No mail yet. <a href="${links.root}/">Comment on a post</a>, then reload.</p>`,
      );
    }
    if (!names.includes(wanted)) throw new Problem("There is no such mail.", 404);
    const policy = "default-src 'none'; style-src 'unsafe-inline'";
    const headers = { ...PRIVATE_HEADERS, "content-security-policy": policy };
    return new Response((await read(wanted)).html, { headers });
  };
  return { smtpUrl: `smtp://127.0.0.1:${port}`, routes: { "GET /postbag/inbox": show } };
}

function summary(
  name: string,
  { subject, to = [], text = "" }: Email,
  links: Links,
  siteUrl: string,
): Html {
  // A mail begins with a label and a link. Only the link's path is kept, since the port may have changed.
  const [, label, path = ""] = /^(.*):\nhttps?:\/\/[^/]+(\S+)/.exec(text) ?? [];
  return html`<article class="card">
    <h2 dir="auto">${subject}</h2>
    <p class="faint">
      To ${to.map(({ address }) => address).join(", ")} ·
      <a href="${links.to("inbox", { mail: name })}">See the mail</a>
    </p>
    ${label && html`<div class="actions"><a class="button yes" href="${new URL(siteUrl).origin + path}">${label}</a></div>`}
    <pre class="faint" dir="auto">${text.replace(/^.*:\nhttps?:\S+\s*/, "")}</pre>
  </article>`;
}
