import { mapConcurrent } from "../../base/concurrency.ts";
import { html, type Content } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { log, type LogEvent } from "../../moderation/log.ts";
import { clockOf, type Clock } from "../clock.ts";
import type { Handler, Visit } from "../handler.ts";
import { cachedBy, queryOf } from "../http.ts";
import { page } from "../page.ts";
import { deskPage, paged, type DeskHandler } from "./frame.ts";

/** How the moderation log words an action. Those not listed here are shown by their names. */
const VERBS: Partial<Record<LogEvent["action"], string>> = {
  replied: "replied with",
  blocked: "blocked the sender of",
  unblocked: "unblocked the sender of",
};

/** The actions that are about no comment. The public log leaves them out. */
const TRANSFERS: Partial<Record<LogEvent["action"], string>> = {
  backedUp: "made a backup",
  restoredBackup: "restored a backup",
};

export const logPage: DeskHandler = async (visit) => {
  return deskPage(visit, "Log", await logEntries(visit, visit.links.desk("log"), visit.fields));
};

/** The log for anyone to read, if the owner allows it. It has no moderation links and no private reasons. */
export const publicLog: Handler = async (request, visit) => {
  const { host, settings } = visit;
  if (!settings.publicLog) throw new Problem("This site's moderation log is not public.", 404);
  const query = new URLSearchParams({ page: queryOf(request).get("page") ?? "" });
  const content = await logEntries(visit, visit.links.to("modlog"), query, (event) => {
    const reason = event.isPublic ? event.reason : undefined;
    return event.action in TRANSFERS ? undefined : { ...event, submission: undefined, reason };
  });
  const headers = { ...cachedBy(host, { seconds: 60, query: ["page"] }), vary: "accept-encoding" };
  return page("Moderation log", content, { headers });
};

async function logEntries(
  visit: Visit,
  path: string,
  query: URLSearchParams,
  redact = (event: LogEvent): LogEvent | undefined => event,
): Promise<Content> {
  const { shown, links } = paged((await log.names(visit.store)).reverse(), path, query);
  const stored = await mapConcurrent(shown, (name) => log.get(visit.store, name));
  const events = stored.flatMap((event) => (event && redact(event)) ?? []);
  if (events.length === 0) return html`<p>Nothing has been moderated yet.</p>`;
  const clock = await clockOf(visit);
  return [events.map((event) => logEntry(visit, clock, event)), links];
}

function logEntry(visit: Visit, clock: Clock, event: LogEvent): Content {
  const { at, by, action, post, commentId, submission, reason } = event;
  const isOnPost = ["approved", "edited", "replied", "pinned", "unpinned"].includes(action);
  const urlOnPost = post && isOnPost && visit.links.comment(post, commentId);
  const url = submission ? visit.links.moderation(submission) : urlOnPost;
  const object = url ? html`<a href="${url}">a comment</a>` : "a comment";
  return html`<article class="card">
    <p>
      <bdi>${by}</bdi> <strong>${TRANSFERS[action] ?? VERBS[action] ?? action}</strong>
      ${!(action in TRANSFERS) && object} ${post && html`on <bdi>${post.title}</bdi>`}
    </p>
    ${reason && html`<p>Reason: <bdi>${reason}</bdi></p>`}
    <p class="faint">${[clock.show(at), commentId].filter(Boolean).join(" · ")}</p>
  </article>`;
}
