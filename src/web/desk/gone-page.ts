import { mapConcurrent } from "../../base/concurrency.ts";
import { html, type Content } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import type { Comment } from "../../comments/comment.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import { LINK_REL } from "../../comments/html/safe-html.ts";
import type { Post } from "../../comments/posts.ts";
import { findByTicket } from "../../moderation/readers/tickets.ts";
import { proofOf } from "../../networks/followed-replies.ts";
import { removeHeld } from "../../networks/remove-gone.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { allLiveComments } from "../../publishing/live-thread.ts";
import { countOfReplies, GONE_EXPLANATION, goneHeadline } from "../../render/warnings.ts";
import { forgetGone, heldReplies, type GoneReply } from "../../store/gone-replies.ts";
import { buttonLink, notice, postForm } from "../page.ts";
import { deskPage, paged, type DeskHandler, type DeskVisit } from "./frame.ts";

/**
 * This page asks the owner whether to remove the comments whose originals on Mastodon or Bluesky are "gone":
 * deleted or hidden there. They are "held" for that question when many go at once, or the cause is in doubt.
 */
export const gonePage: DeskHandler = async (visit) => {
  const held = await heldReplies(visit.store);
  if (held.length === 0)
    return deskPage(visit, "Replies that are gone", html`<p>None is waiting for your word.</p>`);
  const { shown, links: pageLinks } = paged(held, visit.links.desk("gone"), visit.fields);
  const list = html` ${await cards(visit, shown)} ${pageLinks}
    <div class="actions pinned">
      <button name="action" value="keep">Keep selected</button>
      <button class="no" name="action" value="remove">Remove selected</button>
    </div>`;
  const content = [html`<p>${GONE_EXPLANATION}</p>`, postForm(visit.links.desk("gone"), list)];
  return deskPage(visit, goneHeadline(held), content);
};

async function cards(visit: DeskVisit, replies: GoneReply[]): Promise<Content> {
  const locations = await mapConcurrent(replies, ({ path, commentId }) =>
    findComment(visit, path, commentId),
  );
  const postsByPath = new Map(locations.flatMap(({ post }) => (post ? [[post.path, post]] : [])));
  const published = await allLiveComments(visit, [...postsByPath.values()]);
  return mapConcurrent(replies, async (reply) => {
    const { commentId, network } = reply;
    const { post, comment } =
      published.find((one) => one.comment.id === commentId) ?? (await unpublished(visit, reply));
    return html`<article class="card">
      <label class="tick">
        <input type="checkbox" name="id" value="${commentId}" checked />
        <span>
          <bdi>${comment?.name || "A reply"}</bdi>
          <span class="faint">on <bdi>${post?.title ?? "an unknown post"}</bdi></span>
        </span>
      </label>
      <p dir="auto">${excerptOf(comment?.comment ?? "", 160)}</p>
      ${comment?.source && html`<a class="roomy" href="${comment.source}" rel="${LINK_REL}">Look for it on ${network}</a>`}
    </article>`;
  });
}

type CardData = { post?: Post; comment?: Pick<Comment, "name" | "comment" | "source"> };

/** Finds the text of a reply that is not published, in the submission that is kept for its moderation. */
async function unpublished({ store }: DeskVisit, reply: GoneReply): Promise<CardData> {
  const { comment: submission } = await findByTicket(store, proofOf(reply));
  const { post, name, html: text = "", source } = submission ?? {};
  return { post, comment: { name, comment: text, source: source?.address } };
}

/** Keeps or removes the selected replies. Any not removed within 20 seconds are left to the hourly run. */
export const decideGone: DeskHandler = async (visit) => {
  const { fields, store, links } = visit;
  const action = fields.get("action");
  const heldIds = (await heldReplies(store)).map(({ commentId }) => commentId);
  const ids = heldIds.filter((id) => fields.getAll("id").includes(id));
  if (ids.length === 0 || (action !== "keep" && action !== "remove"))
    throw new Problem("No reply that waits for your word was selected. Nothing was changed.", 400);

  if (action === "keep") await forgetGone(store, ids);
  const left = action === "remove" ? await removeHeld(visit, ids, Date.now() + 20 * SECOND) : 0;
  const nextButton =
    heldIds.length > ids.length
      ? buttonLink("On to the others", links.desk("gone"), "yes")
      : buttonLink("Back to the waiting comments", links.desk(), "yes");
  const title = `${countOfReplies(ids.length - left)} ${action === "keep" ? "kept" : "removed"}`;
  return deskPage(visit, title, [
    notice(left > 0 && `The hourly runs will remove ${countOfReplies(left)} more.`),
    html`<div class="actions">${nextButton}</div>`,
  ]);
};

/** Renders the banner that leads to this page from the list of waiting comments. */
export async function goneNotice({ settings, store, links }: DeskVisit): Promise<Content> {
  const held = settings.networks ? await heldReplies(store) : [];
  if (held.length === 0) return undefined;
  return html`<p class="notice warn" role="status">
    ${goneHeadline(held)}. <a href="${links.desk("gone")}">Remove or keep them</a>
  </p>`;
}
