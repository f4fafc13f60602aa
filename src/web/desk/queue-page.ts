import { html, type Content } from "../../base/html.ts";
import { countEach } from "../../base/maps.ts";
import { postHash, type Post } from "../../comments/posts.ts";
import type { Submission } from "../../comments/submission.ts";
import { blockedSenders, unblock } from "../../moderation/intake/blocked-senders.ts";
import { loadQueued, postHashIn, queueKeys } from "../../moderation/queue.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { describeNote } from "../../render/warnings.ts";
import { commentText, reasonField, senderLine, warnings } from "../moderator/submission-view.ts";
import { hiddenFields, notice, redirect } from "../page.ts";
import { expiryNotice, undeliveredNotice } from "./checks-page.ts";
import { deskPage, paged, postFilter, type DeskHandler, type DeskVisit } from "./frame.ts";
import { goneNotice } from "./gone-page.ts";
import { lostNotice } from "./lost-page.ts";

const TITLES = { waiting: "Waiting", rejected: "Rejected", blocked: "Blocked" };
type Queue = keyof typeof TITLES;
const NOTES: Partial<Record<Queue, string>> = {
  rejected: "A rejection can be undone for 7 days. Then the text is erased.",
  blocked: "What your rules set aside stays here for 30 days.",
};

const routeOf = (status: Queue): string => (status === "waiting" ? "" : status);

/** The moderator's list of comments with this status. Only the page that is shown is loaded from the store. */
export function queuePage(status: Queue): DeskHandler {
  return async (visit) => {
    const { store, fields } = visit;
    const [oldestFirst, notices, posts] = await Promise.all([
      queueKeys(store, status),
      status === "waiting" &&
        Promise.all([
          undeliveredNotice(visit),
          expiryNotice(visit),
          goneNotice(visit),
          lostNotice(visit),
        ]),
      // The page still works if the list of posts cannot be read.
      readPosts(visit).catch(() => undefined),
    ]);
    const keys = status === "waiting" ? oldestFirst : oldestFirst.toReversed();
    // Each store key has a hash of its comment's post in it, so the list can be filtered by post before loading.
    const chosenPath = fields.get("path") ?? "";
    const chosenHash = postHash(chosenPath);
    const matchingKeys = keys.filter((key) => !chosenPath || postHashIn(key) === chosenHash);
    const pageUrl = visit.links.desk(routeOf(status));
    const { shown: pageKeys, links: pager } = paged(matchingKeys, pageUrl, fields);
    const submissions = await loadQueued(store, pageKeys);
    const content = html`
      ${notices} ${NOTES[status] && html`<p class="faint">${NOTES[status]}</p>`}
      ${filterForm(keys, posts?.all() ?? [], chosenPath)}
      ${listForm(visit, status, submissions, pager)}
      ${status === "blocked" && (await blockedSenderList(visit))}
    `;
    // A key whose comment could not be loaded for this page is not counted.
    const count = matchingKeys.length - pageKeys.length + submissions.length;
    return deskPage(visit, `${TITLES[status]} (${count.toLocaleString("en")})`, content);
  };
}

/** Renders one page of comments, each with a checkbox, and the buttons that act on those that are ticked. */
function listForm(visit: DeskVisit, status: Queue, shown: Submission[], pager: Content): Content {
  if (shown.length === 0) return html`<p>No comments are ${status}.</p>`;
  const { links, fields, settings, spamFilter } = visit;
  const tickAll = links.desk(routeOf(status), { ...Object.fromEntries(fields), ticked: "all" });
  return html`<form method="post" action="${links.desk("decide")}">
    <p>
      <a class="roomy" href="${tickAll}">Select all on this page</a
      >${status === "waiting" && html` · <a class="roomy" href="${links.desk("clear")}">Reject many at once</a>`}
    </p>
    ${shown.map((submission) => card(visit, submission))} ${pager} ${reasonField(settings)}
    ${status === "waiting" && spamFilter && html`<label class="tick"><input type="checkbox" name="spam" /> When rejecting, report them as spam</label>`}
    <div class="actions pinned">${buttons(status)}</div>
  </form>`;
}

/** Renders the form that filters by post, with a count for each. Left out if there is no choice. */
function filterForm(keys: string[], posts: Post[], chosenPath: string): Content {
  const counts = countEach(keys.map(postHashIn));
  const countOf = ({ path }: Post): number => counts.get(postHash(path)) ?? 0;
  const offered = posts.filter((post) => countOf(post) > 0 || post.path === chosenPath);
  if (offered.length < 2 && !chosenPath) return undefined;
  return html`<form class="row">
    ${postFilter(offered, chosenPath, countOf)}<button>Filter</button>
  </form>`;
}

function card(visit: DeskVisit, submission: Submission): Content {
  const { id, name, post, status, blockedFor, parent } = submission;
  return html`<article class="card">
    <label class="tick">
      <input type="checkbox" name="id" value="${id}" ${visit.fields.has("ticked") && "checked"} />
      <span>
        <bdi>${name}</bdi>
        <span class="faint"
          >${parent ? "replying on" : "on"} <bdi>${post?.title ?? "an unknown post"}</bdi></span
        >
      </span>
    </label>
    ${submission.revision && hiddenFields([[`revision-${id}`, String(submission.revision)]])}
    ${senderLine(submission, visit.clock)} ${notice(blockedFor && describeNote(blockedFor))}
    ${warnings(submission, visit)} ${commentText(submission.html)}
    ${status === "waiting" && html`<a class="roomy" href="${visit.links.moderation(id)}">Edit or reply</a> · <a class="roomy" href="${visit.links.desk("clear", { sender: id })}">Reject all from this sender</a>`}
  </article>`;
}

function buttons(status: Queue): Content {
  if (status !== "waiting")
    return html`<button class="yes" name="action" value="restore">Restore selected</button>`;
  return html`<button class="yes" name="action" value="approve">Approve selected</button>
    <button class="no" name="action" value="reject">Reject selected</button>`;
}

async function blockedSenderList(visit: DeskVisit): Promise<Content> {
  const rows = (await blockedSenders(visit.store)).map(
    ({ commentId, name, at }) =>
      html`<form class="card row" method="post" action="${visit.links.desk("unblock")}">
        <p><bdi>${name}</bdi><br /><span class="faint">since ${visit.clock.show(at)}</span></p>
        <button name="sender" value="${commentId}">Unblock</button>
      </form>`,
  );
  return rows.length > 0 && [html`<h2>Blocked senders</h2>`, rows];
}

export const unblockSender: DeskHandler = async (visit) => {
  const { session, fields } = visit;
  await unblock(visit, fields.get("sender") ?? "");
  return redirect(visit.links.desk("blocked"), session.headers);
};
