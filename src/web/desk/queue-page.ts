import { html, type Content } from "../../base/html.ts";
import { countEach } from "../../base/maps.ts";
import { postHash, type Post } from "../../comments/posts.ts";
import { blockedSenders, unblock } from "../../moderation/intake/blocked-senders.ts";
import { loadQueued, postHashIn, queueKeys } from "../../moderation/queue.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { reasonField } from "../moderator/submission-view.ts";
import { buttonLink, hiddenFields, postForm, redirect } from "../page.ts";
import { expiryNotice, undeliveredNotice } from "./checks-page.ts";
import { deskPage, paged, postFilter, type DeskHandler, type DeskVisit } from "./frame.ts";
import { goneNotice } from "./gone-page.ts";
import { lostNotice } from "./lost-page.ts";
import { cardWithButtons, cardWithCheckbox, withParents, type Listed } from "./queue-card.ts";
import { tapResult } from "./tap-result.ts";

/*
 * The moderator's lists of waiting, rejected and blocked comments. Their query may have `path` and `page`;
 * `select` or `ticked` for the view with checkboxes; and after a tap `done`, the comment, and `at`, its position.
 */

export const QUEUES = ["waiting", "rejected", "blocked"] as const;
export type Queue = (typeof QUEUES)[number];

const TITLES = { waiting: "Waiting", rejected: "Rejected", blocked: "Blocked" };
const NOTES: Partial<Record<Queue, string>> = {
  rejected: "A rejection can be undone for 7 days. Then the text is erased.",
  blocked: "What your rules set aside stays here for 30 days.",
};

export const routeOf = (queue: Queue): string => (queue === "waiting" ? "" : queue);

/** Only the page that is shown is loaded from the store. */
export async function queuePage(visit: DeskVisit, queue: Queue): Promise<Response> {
  const { store, fields, links } = visit;
  const [oldestFirst, banners, posts] = await Promise.all([
    queueKeys(store, queue),
    queue === "waiting" && bannersOf(visit),
    // The page still works if the list of posts cannot be read.
    readPosts(visit).catch(() => undefined),
  ]);
  const keys = queue === "waiting" ? oldestFirst : oldestFirst.toReversed();
  // Each store key has a hash of its comment's post in it, so the list can be filtered by post before loading.
  const path = fields.get("path") ?? "";
  const chosenHash = postHash(path);
  const matchingKeys = keys.filter((key) => !path || postHashIn(key) === chosenHash);

  const isSelecting = fields.has("select") || fields.has("ticked");
  const view = { path, page: fields.get("page") ?? "", select: isSelecting ? "1" : "" };
  const url = links.desk(routeOf(queue));
  const { shown: pageKeys, links: pager } = paged(matchingKeys, url, new URLSearchParams(view));
  const listed = await withParents(visit, await loadQueued(store, pageKeys));
  // A key whose comment could not be loaded for this page is not counted.
  const staleCount = pageKeys.length - listed.length;
  const count = matchingKeys.length - staleCount;
  const total = keys.length - staleCount;

  const content = html`
    ${banners} ${NOTES[queue] && html`<p class="faint">${NOTES[queue]}</p>`}
    ${(isSelecting || path) && filterForm({ url, ...view }, keys, posts?.all() ?? [])}
    ${
      isSelecting
        ? batchForm(visit, queue, listed, pager)
        : [await cardsWithButtons(visit, queue, listed, total), pager]
    }
    ${count === 0 && html`<p class="empty">No comments are ${queue}.</p>`}
    ${queue === "blocked" && (await blockedSenderList(visit))}
  `;
  const otherView = links.desk(routeOf(queue), { ...view, select: isSelecting ? "" : "1" });
  const switchLabel = isSelecting ? "Done" : "Select or filter";
  return deskPage(visit, `${TITLES[queue]} (${count.toLocaleString("en")})`, content, {
    beside: (isSelecting || count > 0) && buttonLink(switchLabel, otherView, "quiet"),
    waiting: queue === "waiting" ? total : undefined,
  });
}

function bannersOf(visit: DeskVisit): Promise<Content> {
  const banners = [undeliveredNotice, expiryNotice, goneNotice, lostNotice];
  return Promise.all(banners.map((banner) => banner(visit)));
}

/** Renders the comments, and at the place of the last tap its result. `total` counts those on other pages too. */
async function cardsWithButtons(
  visit: DeskVisit,
  queue: Queue,
  listed: Listed[],
  total: number,
): Promise<Content> {
  const { fields } = visit;
  const kept = [...fields].filter(([name, value]) => value && ["path", "page"].includes(name));
  const more: [string, string][] = total > 1 ? [["more", "1"]] : [];
  const backTo = (position: number): Content =>
    hiddenFields([["back", queue], ["at", String(position)], ...kept, ...more]);
  const cards = listed.map((one, position) => cardWithButtons(visit, one, backTo(position)));
  const position = Math.max(0, Number.parseInt(fields.get("at") ?? "") || 0);
  const result = await tapResult(visit, queue, backTo(position));
  return cards.toSpliced(position, 0, result);
}

/** Renders the comments with checkboxes, and the buttons that act on those that are ticked. */
function batchForm(visit: DeskVisit, queue: Queue, listed: Listed[], pager: Content): Content {
  if (listed.length === 0) return undefined;
  const { links, fields, settings, spamFilter } = visit;
  const isWaiting = queue === "waiting";
  const tickAll = links.desk(routeOf(queue), { ...Object.fromEntries(fields), ticked: "all" });
  const buttons = isWaiting
    ? html`<button class="yes" name="action" value="approve">Approve selected</button>
        <button class="no" name="action" value="reject">Reject selected</button>`
    : html`<button class="yes" name="action" value="restore">Restore selected</button>`;
  const content = html`
    <div class="actions">
      ${buttonLink("Select all on this page", tickAll)}
      ${isWaiting && buttonLink("Reject many at once", links.desk("clear"))}
    </div>
    ${listed.map((one) => cardWithCheckbox(visit, one))} ${pager} ${reasonField(settings)}
    ${isWaiting && spamFilter && html`<label class="tick"><input type="checkbox" name="spam" /> When rejecting, report them as spam</label>`}
    <div class="actions pinned">${buttons}</div>
  `;
  return postForm(links.desk("decide"), content);
}

/** Renders the form that filters by post, with a count for each. Left out if there is no choice. */
function filterForm(
  { url, path: chosenPath, select }: { url: string; path: string; select: string },
  keys: string[],
  posts: Post[],
): Content {
  const counts = countEach(keys.map(postHashIn));
  const countOf = ({ path }: Post): number => counts.get(postHash(path)) ?? 0;
  const offered = posts.filter((post) => countOf(post) > 0 || post.path === chosenPath);
  if (offered.length < 2 && !chosenPath) return undefined;
  return html`<form class="row" action="${url}">
    ${postFilter(offered, chosenPath, countOf)} ${select && hiddenFields([["select", select]])}
    <button>Filter</button>
  </form>`;
}

async function blockedSenderList(visit: DeskVisit): Promise<Content> {
  const rows = (await blockedSenders(visit.store)).map(({ commentId, name, at }) => {
    const content = html`<p>
        <bdi>${name}</bdi><br /><span class="faint">since ${visit.clock.show(at)}</span>
      </p>
      <button name="sender" value="${commentId}">Unblock</button>`;
    return postForm(visit.links.desk("unblock"), content, "card row");
  });
  return rows.length > 0 && [html`<h2>Blocked senders</h2>`, rows];
}

export const unblockSender: DeskHandler = async (visit) => {
  const { session, fields } = visit;
  await unblock(visit, fields.get("sender") ?? "");
  return redirect(visit.links.desk("blocked"), session.headers);
};
