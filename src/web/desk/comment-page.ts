import { html, type Content } from "../../base/html.ts";
import { randomId } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { Problem, problemOf } from "../../base/problem.ts";
import { commentOf, nameOf } from "../../comments/comment.ts";
import type { Post } from "../../comments/posts.ts";
import { versionOf } from "../../comments/thread.ts";
import {
  edit,
  isMarkdown,
  replyTo,
  requireEntry,
  setPinned,
  type TargetComment,
} from "../../moderation/change-published.ts";
import { remove } from "../../moderation/remove.ts";
import type { Published } from "../../publishing/change-thread.ts";
import { readThread } from "../../publishing/commit.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { readAuthor } from "../../publishing/read-build.ts";
import { publishedNews } from "../moderator/published-news.ts";
import { withoutCredentials } from "../moderator/session.ts";
import * as view from "../moderator/submission-view.ts";
import { buttonLink, hiddenFields, keptText, notice, postForm, postLine } from "../page.ts";
import { dayOf, deskPage, type DeskHandler, type DeskVisit } from "./frame.ts";

const HISTORY_NOTE = "Git's history keeps the old text, for anyone who can read the repository.";
const RESULT_TITLES: Record<string, string> = {
  reply: "Replied",
  edit: "Edited",
  remove: "Removed",
  pin: "Pinned",
  unpin: "Unpinned",
};

/** The moderator's page for one published comment, with forms to reply to it, pin, edit or remove it. */
export const commentPage: DeskHandler = (visit) => formsPage(visit);

/** Handles those forms. After a failure it shows them again, or at least the text that was typed. */
export const changeComment: DeskHandler = async (visit) => {
  const { fields } = visit;
  try {
    const target = await targetOf(visit);
    return await resultPage(visit, target, await carryOut(visit, target));
  } catch (error) {
    const problem = problemOf(error);
    const typedText = fields.get("reply") ?? fields.get("comment");
    const content = [notice(problem.message, "bad"), typedText && keptText("Your text", typedText)];
    const fallback = (): Promise<Response> =>
      deskPage(visit, "That did not work", content, { status: problem.status });
    return formsPage(visit, problem).catch(fallback);
  }
};

type Target = TargetComment & { post: Post };

async function targetOf(visit: DeskVisit): Promise<Target> {
  const field = (name: string): string => visit.fields.get(name) ?? "";
  const { post, ...location } = await findComment(visit, field("path"), field("id"));
  if (!post) throw new Problem("That post is not in the post list. Was it renamed?", 404);
  return { ...location, post, version: field("version") };
}

function carryOut(visit: DeskVisit, target: TargetComment): Promise<Published> {
  const { fields } = visit;
  const { name = "", url, markdown = "" } = view.wordingIn(fields);
  const [action, nonce] = [fields.get("action"), fields.get("nonce") ?? ""];
  switch (action) {
    case "reply":
      return replyTo(visit, target, { nonce, markdown: fields.get("reply") ?? "" });
    case "edit":
      return edit(visit, target, { name, url, markdown });
    case "remove":
      return remove(visit, target);
    case "pin":
    case "unpin":
      return setPinned(visit, target, action === "pin");
    default:
      throw new Problem("The form does not say what to do. Nothing was changed.", 400);
  }
}

async function resultPage(
  visit: DeskVisit,
  { post, commentId }: Target,
  published: Published,
): Promise<Response> {
  const { rebuild, storeError } = published;
  const action = visit.fields.get("action") ?? "";
  const what = action === "reply" ? "your reply" : "the change";
  const change =
    rebuild && (await publishedNews(visit, rebuild, { what, inGit: "The change is in git." }));
  const news = change
    ? change.news
    : notice("That had already been done. Nothing was changed.", "good");
  const sendAgain = html`${hiddenFields(withoutCredentials(visit.fields))}<button class="yes">
      Send again
    </button>`;
  const content = html`
    ${postLine(visit.links, post)} ${news}
    ${notice(["edit", "remove"].includes(action) && HISTORY_NOTE)}
    ${notice(storeError && `That could not be recorded. ${storeError} Send this page again to finish.`)}
    <div class="actions stacked">
      ${storeError && postForm(visit.links.desk("comment"), sendAgain)}
      ${action !== "remove" && buttonLink("See it on the post", visit.links.comment(post, commentId))}
      ${buttonLink("This post's comments", visit.links.desk("published", { path: post.path }))}
    </div>
    ${change && change.details}
  `;
  return deskPage(visit, RESULT_TITLES[action] ?? "Done", content, {
    status: storeError ? 503 : 200,
  });
}

/** Renders the comment and its forms. After a `problem`, the form that was sent is open, with what was typed. */
async function formsPage(visit: DeskVisit, problem?: Problem): Promise<Response> {
  const { post, file, commentId } = await targetOf(visit);
  const entry = requireEntry(await readThread(visit, file), commentId);
  const comment = commentOf(commentId, entry);
  const shownName = nameOf(comment, await readAuthor(visit));
  const typed = problem ? visit.fields : new URLSearchParams();
  const publishedText = textOf(isMarkdown(entry) ? entry.markdown : entry.comment);
  const { name = shownName, url = comment.url, markdown = publishedText } = view.wordingIn(typed);
  const wording = { name, url, markdown };
  // `version` detects a change made meanwhile. `nonce` keeps a reply that is sent twice from appearing twice.
  const [version, nonce] = [versionOf(entry), typed.get("nonce") || randomId()];
  const hidden = hiddenFields(Object.entries({ path: post.path, id: commentId, version, nonce }));
  const form = (fields: Content): Content =>
    postForm(visit.links.desk("comment"), [hidden, fields]);
  const pinLabel = comment.parent ? "Pin above the other replies" : "Pin to the top";
  const content = html`
    ${notice(problem?.message, "bad")} ${postLine(visit.links, post)}
    <article class="card">
      <h2 dir="auto">${shownName}</h2>
      <p class="faint">
        ${[dayOf(comment.date, visit.clock), comment.source ?? comment.url].filter(Boolean).join(" · ")}
      </p>
      ${view.commentText(comment.comment)}
    </article>
    ${form([view.replyField(typed, comment.source), button("reply", "Publish reply", "yes")])}
    ${form(comment.pinned ? button("unpin", "Unpin") : button("pin", pinLabel))}
    <details ${typed.get("action") === "edit" && "open"}>
      <summary>Edit</summary>
      ${!isMarkdown(entry) && html`<p class="faint">This older comment is written in HTML.</p>`}
      ${form([
        view.wordingFields(wording),
        view.reasonField(visit.settings, typed),
        html`<p class="faint">${HISTORY_NOTE}</p>`,
        button("edit", "Save", "yes"),
      ])}
    </details>
    <details ${typed.get("action") === "remove" && "open"}>
      <summary>Remove</summary>
      <p>Replies to it stay. ${HISTORY_NOTE}</p>
      ${form([view.reasonField(visit.settings, typed), button("remove", "Remove from the site", "no")])}
    </details>
  `;
  return deskPage(visit, "Published comment", content, { status: problem?.status });
}

function button(action: string, label: string, tone = ""): Content {
  return html`<div class="actions">
    <button class="${tone}" name="action" value="${action}">${label}</button>
  </div>`;
}
