import escapeHtml from "escape-html";
import { html, Html } from "../base/html.ts";
import { fill } from "../base/text.ts";
import type { Comment } from "../comments/comment.ts";
import { directionOf, excerptOf } from "../comments/html/prose.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
import { inertHref, inertHtml, inertText } from "./inert.ts";
import type { Look } from "./look.ts";
import { timeOf } from "./thread.ts";

export interface Recent {
  post: Post;
  comment: Comment;
}

export function renderRecent(recent: Recent[], look: Look): Html {
  if (recent.length === 0) return html`<p class="postbag-note">${look.count(0)}</p>`;
  const items = recent.map(
    ({ post, comment }) =>
      html`<li class="postbag-comment">
        <a ${inertHref(post.url + anchorOf(comment.id))}
          >${headlineOf({ post, comment }, look, inertText)}</a
        >
        <div class="postbag-note">${timeOf(comment.date, look)}</div>
        <div dir="${directionOf(comment.comment)}">
          ${inertHtml(excerptOf(comment.comment, 160).text)}
        </div>
      </li>`,
  );
  return html`<ol class="postbag-list">
    ${items}
  </ol>`;
}

/** Renders “Name on Title”. `inert` hides markers such as $$ in the name. The owner's title may have maths. */
export function headlineOf(
  { post, comment }: Recent,
  look: Look,
  inert: (name: string) => Html,
): Html {
  const words = { name: inert(look.nameOf(comment)).text, title: escapeHtml(post.title) };
  return new Html(fill(escapeHtml(look.labels.commentOn), words));
}
