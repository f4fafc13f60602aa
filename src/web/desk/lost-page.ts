import { mapConcurrent } from "../../base/concurrency.ts";
import { html, type Content } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { isShown, type Comment } from "../../comments/comment.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { allLiveComments } from "../../publishing/live-thread.ts";
import { openLosses, type LossOnPost } from "../../publishing/losses.ts";
import { leave, redo } from "../../reconciling/redo.ts";
import { LOST_EXPLANATION, lostHeadline } from "../../render/warnings.ts";
import { submissions } from "../../store/submissions.ts";
import { whenReadersSee } from "../moderator/published-news.ts";
import { hiddenFields, notice, postForm } from "../page.ts";
import { deskPage, paged, type DeskHandler, type DeskVisit } from "./frame.ts";

/** The page that lists the decisions which git has lost, each with a button that makes it again. */
export const lostPage: DeskHandler = (visit) => listPage(visit);

export const decideLost: DeskHandler = async (visit) => {
  const { fields, store } = visit;
  const loss = (await openLosses(store)).find(({ commentId }) => commentId === fields.get("id"));
  if (!loss) return listPage(visit, "That had already been settled. Nothing was changed.");
  if (fields.get("action") === "redo") {
    const rebuild = await redo(visit, loss);
    return listPage(
      visit,
      `That is done again. ${await whenReadersSee(visit, rebuild, "the change")}`,
    );
  }
  if (fields.get("action") !== "leave")
    throw new Problem("The form does not say what to do. Nothing was changed.", 400);
  await leave(visit, loss);
  return listPage(visit, "It stays as git has it.");
};

async function listPage(visit: DeskVisit, news?: string): Promise<Response> {
  const losses = await openLosses(visit.store);
  const query = new URLSearchParams({ page: visit.fields.get("page") ?? "" });
  const { shown, links: pager } = paged(losses, visit.links.desk("lost"), query);
  const cards = await mapConcurrent(shown, (loss) => card(visit, loss));
  const text = losses.length > 0 ? LOST_EXPLANATION : "No lost decision is waiting for your word.";
  const title = losses.length > 0 ? lostHeadline(losses.length) : "Lost decisions";
  return deskPage(visit, title, [notice(news, "good"), html`<p>${text}</p>`, cards, pager]);
}

async function card(visit: DeskVisit, loss: LossOnPost): Promise<Content> {
  const { post } = await findComment(visit, loss.path, loss.commentId);
  const onPost = await allLiveComments(visit, post ? [post] : []);
  const onSite = onPost.find(({ comment }) => comment.id === loss.commentId)?.comment;
  const submission = loss.submission && (await submissions.get(visit.store, loss.submission.id));
  const { what, redoLabel } = describe(loss, onSite);
  const shown = isShown(loss.comment) ? loss.comment : onSite;
  const content = html` ${hiddenFields([["id", loss.commentId]])}
    <p>
      <strong>${what}</strong>
      <span class="faint">on <bdi>${post?.title ?? loss.path}</bdi></span>
    </p>
    <p class="faint"><bdi>${submission?.name ?? shown?.name}</bdi></p>
    <p dir="auto">${excerptOf(submission?.html ?? shown?.comment ?? "", 160)}</p>
    ${!redoLabel && html`<p class="faint">Its text is no longer kept. A clone from before the force-push has it, under the id ${loss.commentId}.</p>`}
    <div class="actions">
      ${redoLabel && html`<button class="${loss.comment?.deleted ? "no" : "yes"}" name="action" value="redo">${redoLabel}</button>`}
      <button name="action" value="leave">Leave it</button>
    </div>`;
  return postForm(visit.links.desk("lost"), content, "card");
}

/** Says which decision is lost, from how the site differs from it. Without `redoLabel`, it cannot be redone. */
function describe(
  { comment, submission }: LossOnPost,
  onSite?: Comment,
): { what: string; redoLabel?: string } {
  if (submission) return { what: "An approval", redoLabel: "Publish again" };
  if (!comment) return { what: "An approval" };
  if (comment.deleted) return { what: "A removal", redoLabel: "Remove again" };
  if (!onSite)
    return { what: comment.isAuthorReply ? "Your reply" : "A comment", redoLabel: "Publish again" };
  if (onSite.comment !== comment.comment || onSite.pinned === comment.pinned)
    return { what: "An edit", redoLabel: "Edit again" };
  return comment.pinned
    ? { what: "A pin", redoLabel: "Pin again" }
    : { what: "An unpinning", redoLabel: "Unpin again" };
}

/** Renders the banner that leads to this page from the list of waiting comments. */
export async function lostNotice({ store, links }: DeskVisit): Promise<Content> {
  const { length } = await openLosses(store);
  if (length === 0) return undefined;
  return html`<p class="notice warn" role="status">
    ${lostHeadline(length)}. <a href="${links.desk("lost")}">See what is lost</a>
  </p>`;
}
