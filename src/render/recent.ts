import { html, type Html } from "../base/html.ts";
import { fill } from "../base/text.ts";
import type { Comment } from "../comments/comment.ts";
import { directionOf } from "../comments/direction.ts";
import { excerptOf } from "../comments/excerpt.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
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
        <a href="${post.url + anchorOf(comment.id)}">${headlineOf({ post, comment }, look)}</a>
        <div class="postbag-note">${timeOf(comment.date, look)}</div>
        <div dir="${directionOf(comment.comment)}">${excerptOf(comment.comment, 160)}</div>
      </li>`,
  );
  return html`<ol class="postbag-list">
    ${items}
  </ol>`;
}

export function headlineOf({ post, comment }: Recent, look: Look): string {
  return fill(look.labels.commentOn, { name: look.nameOf(comment), title: post.title });
}
