import { html, type Content } from "../../base/html.ts";
import { nameOf, type Comment } from "../../comments/comment.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import type { Submission } from "../../comments/submission.ts";
import { allLiveComments } from "../../publishing/live-thread.ts";
import { readAuthor } from "../../publishing/read-build.ts";
import type { Links } from "../../render/links.ts";
import { describeNote } from "../../render/warnings.ts";
import { commentText, senderLine, warnings } from "../moderator/submission-view.ts";
import { buttonLink, hiddenFields, notice, postForm } from "../page.ts";
import type { DeskVisit } from "./frame.ts";

/* One comment in the desk's lists: with buttons of its own, or with a checkbox for a batch. */

/** A submission, with the published comment that it answers. */
export interface Listed {
  submission: Submission;
  parent?: Comment;
}

/** Finds the parents in the built site, since asking GitHub for each post would slow the list down. */
export async function withParents(visit: DeskVisit, submissions: Submission[]): Promise<Listed[]> {
  const posts = submissions.flatMap(({ parent, post }) => (parent && post ? [post] : []));
  const distinct = [...new Map(posts.map((post) => [post.path, post])).values()];
  const published =
    distinct.length > 0 ? await allLiveComments(visit, distinct).catch(() => []) : [];
  const author = await readAuthor(visit);
  return submissions.map((submission) => {
    const found = published.find(({ comment }) => comment.id === submission.parent)?.comment;
    const parent = found && !found.deleted ? { ...found, name: nameOf(found, author) } : undefined;
    return { submission, parent };
  });
}

/** `backToList` has the hidden fields by which a tap leads back to this place in the list. */
export function cardWithButtons(visit: DeskVisit, listed: Listed, backToList: Content): Content {
  const { id, name, status, sentAt, source, markdown } = listed.submission;
  const buttons =
    status === "waiting"
      ? html`<button class="yes" name="action" value="approve">Approve</button>
          <button class="no" name="action" value="reject">Reject</button>
          ${buttonLink("Reply or edit", visit.links.moderation(id), "quiet")}`
      : html`<button name="action" value="restore">Restore</button>`;
  const fields = [
    hiddenFields([["id", id]]),
    revisionField(listed.submission),
    backToList,
    buttons,
  ];
  // The buttons of a long comment stay on the screen while it is read.
  const isLong = markdown.length > 500 || markdown.split("\n").length > 12;
  return html`<article class="card">
    <div class="byline">
      <h2 dir="auto">${name}</h2>
      <span class="faint where">
        ${postName(listed, visit.links)}
        <span>${visit.clock.ago(source?.writtenAt ?? sentAt)}</span>
      </span>
    </div>
    ${senderLine(listed.submission)} ${context(visit, listed)}
    <div class="${isLong && "long"}">
      ${commentText(listed.submission.html)}
      ${postForm(visit.links.desk("decide"), fields, "actions")}
    </div>
  </article>`;
}

export function cardWithCheckbox(visit: DeskVisit, listed: Listed): Content {
  const { id, name, status } = listed.submission;
  const fromSender = visit.links.desk("clear", { sender: id });
  return html`<article class="card">
    <label class="tick">
      <input type="checkbox" name="id" value="${id}" ${visit.fields.has("ticked") && "checked"} />
      <span><bdi>${name}</bdi> ${postName(listed)}</span>
    </label>
    ${revisionField(listed.submission)} ${senderLine(listed.submission, visit.clock)}
    ${context(visit, listed)} ${commentText(listed.submission.html)}
    ${status === "waiting" && html`<a class="roomy" href="${fromSender}">Reject all from this sender</a>`}
  </article>`;
}

/** With `links`, the title is a link. In a checkbox's label it must not be. */
function postName({ submission, parent }: Listed, links?: Links): Content {
  const { post } = submission;
  const words = html`<bdi>${post?.title ?? "an unknown post"}</bdi>`;
  const title = post && links ? html`<a href="${links.post(post)}">${words}</a>` : words;
  // A parent that was found is quoted below.
  return html`<span class="faint one-line"
    >${submission.parent && !parent ? "replying on" : "on"} ${title}</span
  >`;
}

/** Names the text that the moderator saw, so that a later edit by its writer is not approved unseen. */
function revisionField({ id, revision }: Submission): Content {
  return revision ? hiddenFields([[`revision-${id}`, String(revision)]]) : undefined;
}

/** Renders what to know before reading the comment: any warnings, and what it answers. */
function context(visit: DeskVisit, { submission, parent }: Listed): Content {
  const { blockedFor } = submission;
  const quoted =
    parent &&
    html`<blockquote class="faint one-line">
      <strong>To <bdi>${parent.name}</bdi>:</strong>
      <span dir="auto">${excerptOf(parent.comment, 120)}</span>
    </blockquote>`;
  return [notice(blockedFor && describeNote(blockedFor)), warnings(submission, visit), quoted];
}
