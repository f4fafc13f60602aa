import { type Comment, countComments } from "../../netlify/lib/comments/comment.ts";
import { type Content, html, Html } from "../../netlify/lib/comments/html.ts";
import { anchorOf } from "../../netlify/lib/comments/posts.ts";
import { LINK_REL } from "../../netlify/lib/comments/safe-html.ts";
import { type Branch, flatten, treeOf } from "../../netlify/lib/comments/tree.ts";
import { fill, type Look } from "./look.ts";

/** Deeper replies line up with this level, and say whom they answer. */
const DEEPEST_INDENT = 3;

export function renderThread(comments: Comment[], look: Look, closed: boolean): Html {
  function list(branches: Branch[], depth: number): Content {
    if (branches.length === 0) return "";
    const isLast = depth === DEEPEST_INDENT;
    const items = (isLast ? flatten(branches) : branches).map((branch) => {
      const { comment, parent, replies } = branch;
      const answers = parent === branches[0]?.parent ? undefined : parent?.comment;
      return html`<li id="comment-${comment.id}" class="postbag-comment">
        ${comment.deleted ? html`<p class="postbag-note">${look.labels.removed}</p>` : article(comment, answers)}${!isLast && list(replies, depth + 1)}
      </li>`;
    });
    return html`<ol class="postbag-list">
      ${items}
    </ol>`;
  }

  function article(comment: Comment, answers: Comment | undefined): Html {
    return html`<article>
      <header>
        ${byline(comment, look)} ${answers && !answers.deleted && inReplyTo(answers, look)}
      </header>
      <div class="postbag-text" dir="auto">${new Html(comment.comment)}</div>
      ${!closed && replyControl(comment, look)}
    </article>`;
  }

  return html`<div class="postbag-thread">
    <h2>${look.count(countComments(comments))}</h2>
    ${list(treeOf(comments), 0)}
  </div>`;
}

function byline(comment: Comment, look: Look): Html {
  const { id, url, date, isAuthorReply } = comment;
  const name = look.nameOf(comment);
  const linked = url ? html`<a href="${url}" rel="${LINK_REL}">${name}</a>` : name;
  const badge = isAuthorReply && html`<span class="postbag-badge">${look.labels.author}</span>`;
  const isOnlyBadge = isAuthorReply && !url && name === look.labels.author;
  return html`${!isOnlyBadge && html`<b dir="auto">${linked}</b>`} ${badge}
    <a class="postbag-note" href="${anchorOf(id)}">${timeOf(date, look)}</a>`;
}

export function timeOf(date: string, look: Look): Content {
  return date ? html`<time datetime="${date}">${look.date(date)}</time>` : look.labels.permalink;
}

function inReplyTo(parent: Comment, look: Look): Html {
  const text = fill(look.labels.inReplyTo, { name: look.nameOf(parent) });
  return html`<a class="postbag-note" href="${anchorOf(parent.id)}">${text}</a>`;
}

/** A radio button that belongs to the page's one form: replying needs no script. */
function replyControl({ id }: Comment, { labels }: Look): Html {
  return html`<footer>
    <label
      ><input type="radio" name="parent" value="${id}" form="postbag-form" />${labels.reply}</label
    >
    <a href="#postbag-form">${labels.goToForm}</a>
  </footer>`;
}
