import { withQuery } from "../../base/addresses.ts";
import { html, type Content } from "../../base/html.ts";
import type { Post } from "../../comments/posts.ts";
import { queueKeys } from "../../moderation/queue.ts";
import type { ActorServices } from "../../ports/services.ts";
import type { Clock } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { signOutForm, type Session } from "../moderator/session.ts";
import { buttonLink, notice, page } from "../page.ts";
import { tabs } from "./tabs.ts";

/** A signed-in request to the desk, which is the moderator's pages. `fields` is its query or its form. */
export interface DeskVisit extends Visit, ActorServices {
  session: Session;
  fields: URLSearchParams;
  clock: Clock;
  /** The part of the URL's path after /postbag/desk/. */
  pageName: string;
  /** Whether a browser has sent one of the desk's own forms. */
  isFromPage: boolean;
}

export type DeskHandler = (visit: DeskVisit) => Promise<Response>;

interface DeskPageOptions {
  status?: number;
  /** HTML that goes beside the heading. */
  beside?: Content;
  /** How many comments wait, if the caller has counted them already. */
  waiting?: number;
}

/** Makes a page of the desk, with the tabs above the content and the sign-out button below. */
export async function deskPage(
  { session, links, host, store, pageName }: DeskVisit,
  title: string,
  content: Content,
  { status, beside, waiting }: DeskPageOptions = {},
): Promise<Response> {
  const count = waiting ?? (await queueKeys(store, "waiting").catch(() => [])).length;
  const body = [notice(host.caution), content, signOutForm(links)];
  const top = tabs(links, pageName, count);
  return page(title, body, { status, headers: session.headers, top, beside });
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
