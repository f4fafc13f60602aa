import { withQuery } from "../../base/addresses.ts";
import { html, type Content } from "../../base/html.ts";
import type { Post } from "../../comments/posts.ts";
import type { ActorServices } from "../../ports/services.ts";
import type { Clock } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { signOutForm, type Session } from "../moderator/session.ts";
import { buttonLink, notice, page } from "../page.ts";

/** A signed-in request to the desk, which is the moderator's pages. `fields` is its query or its form. */
export interface DeskVisit extends Visit, ActorServices {
  session: Session;
  fields: URLSearchParams;
  clock: Clock;
  /** The part of the URL's path after /postbag/desk/. */
  pageName: string;
}

export type DeskHandler = (visit: DeskVisit) => Promise<Response>;

/** The pages under each navigation tab. The tab links to the first. */
const TABS = {
  Waiting: [""],
  Published: ["published", "comment"],
  Rejected: ["rejected"],
  Blocked: ["blocked"],
  Log: ["log"],
  Checks: ["checks", "trial"],
};

/** Makes a page of the desk, with the tabs above the content and the sign-out button below. */
export function deskPage(
  { session, links, host, pageName }: DeskVisit,
  title: string,
  content: Content,
  status?: number,
): Response {
  const tabs = Object.entries(TABS).map(([label, pages]) => {
    const current = pages.includes(pageName) ? "page" : "false";
    return html`<a href="${links.desk(pages[0])}" aria-current="${current}">${label}</a>`;
  });
  const top = html`<nav class="tabs" aria-label="Desk">${tabs}</nav>`;
  const body = [notice(host.caution), content, signOutForm(links)];
  return page(title, body, { status, headers: session.headers, top });
}

const PAGE_SIZE = 50;

/** Returns the items on the page that the query names (at most the last), with Previous and Next links. */
export function paged<T>(
  items: T[],
  path: string,
  query: URLSearchParams,
): { shown: T[]; links: Content } {
  const last = Math.max(1, Math.ceil(items.length / PAGE_SIZE));
  const current = Math.min(last, Math.max(1, Number.parseInt(query.get("page") ?? "") || 1));
  const to = (page: number): string =>
    withQuery(path, { ...Object.fromEntries(query), ticked: undefined, page });
  const links = html`<nav class="actions" aria-label="Pages">
    ${current > 1 && buttonLink("Previous", to(current - 1))}
    <span class="faint middle">Page ${current} of ${last}</span>
    ${current < last && buttonLink("Next", to(current + 1))}
  </nav>`;
  const shown = items.slice((current - 1) * PAGE_SIZE, current * PAGE_SIZE);
  return { shown, links: last > 1 && links };
}

/** Renders a drop-down list for filtering by post. `chosen` is the key of the selected post. */
export function postFilter(
  posts: Post[],
  chosen: string,
  countOf?: (post: Post) => number,
): Content {
  const options = posts.map(
    (post) =>
      html`<option value="${post.path}" ${post.path === chosen && "selected"}>
        ${post.title}${countOf && ` (${countOf(post)})`}
      </option>`,
  );
  return html`<label
    >Post
    <select name="path">
      <option value="">All posts</option>
      ${options}
    </select></label
  >`;
}

export function dayOf(date: string, clock: Clock): string {
  return date && clock.local(Date.parse(date)).slice(0, 10);
}
