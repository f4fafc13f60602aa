import { html, type Content, type Html } from "../base/html.ts";
import { fill } from "../base/text.ts";
import { countComments, type Comment } from "../comments/comment.ts";
import { directionOf } from "../comments/html/prose.ts";
import { LINK_REL } from "../comments/html/safe-html.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
import { flatten, treeOf, type Branch } from "../comments/reply-tree.ts";
import { placeOfSource } from "../comments/source.ts";
import { inertHref, inertHtml, inertText, inertValue } from "./inert.ts";
import { NOT_IN_CONTENTS, type Look } from "./look.ts";

/** Deeper replies are not indented further, and instead say which comment they reply to. */
const MAX_INDENT = 3;

/** Renders a post's comments as nested lists. The `inert…` functions escape what commenters wrote. */
export function renderThread(post: Post, comments: Comment[], look: Look): Html {
  // Under a `<base>` tag, a bare `#fragment` would lead to another page, so links need the post's URL.
  const page = post.hasBaseTag ? post.url : "";
  const [replyLabel, formLabel] = [html`${look.labels.reply}`, html`${look.labels.goToForm}`];

  function list(branches: Branch[], depth: number): Content {
    if (branches.length === 0) return "";
    const isDeepest = depth === MAX_INDENT;
    const siblings = pinnedFirst(isDeepest ? flatten(branches) : branches);
    const items = siblings.map(({ comment, parent, replies }) => {
      // The deepest list takes in all the replies below it. Only those name the comment that they answer.
      const repliesTo = parent === branches[0]?.parent ? undefined : parent?.comment;
      return item(comment, repliesTo, !isDeepest && list(replies, depth + 1));
    });
    return html`<ol class="postbag-list">
      ${items}
    </ol>`;
  }

  function item(comment: Comment, repliesTo: Comment | undefined, replies: Content): Html {
    const { id, date } = comment;
    if (comment.deleted) {
      return html`<li id="comment-${inertValue(id)}" class="postbag-comment">
        <p class="postbag-note">${look.labels.removed}</p>
        ${replies}
      </li>`;
    }
    return html`<li id="comment-${inertValue(id)}" class="postbag-comment">
      <article>
        <header>
          ${look.avatars && avatar(look.nameOf(comment))}${byline(comment, look)}
          <a class="postbag-note" ${inertHref(page + anchorOf(id))}>${timeOf(date, look)}</a>
          ${repliesTo && !repliesTo.deleted && inReplyTo(page, repliesTo, look)}${labelsOn(comment, look)}
        </header>
        <div class="postbag-text" dir="${directionOf(comment.comment)}">
          ${inertHtml(comment.comment)}
        </div>
        ${!post.closed && replyControl(id)}
      </article>
      ${replies}
    </li>`;
  }

  /** A radio button that belongs to the page's one form: replying needs no script. */
  function replyControl(id: string): Html {
    return html`<footer>
      <label
        ><input
          type="radio"
          name="parent"
          value="${inertValue(id)}"
          form="postbag-form"
        />${replyLabel}</label
      >
      <a href="${page}#postbag-form">${formLabel}</a>
    </footer>`;
  }

  return html`<div class="postbag-thread" ${look.order === "newest" && html`data-order="newest"`}>
    <h2 ${NOT_IN_CONTENTS}>${look.count(countComments(comments))}</h2>
    ${list(look.order === "newest" ? treeOf(comments).reverse() : treeOf(comments), 0)}
  </div>`;
}

function pinnedFirst(branches: Branch[]): Branch[] {
  return branches.toSorted((a, b) => Number(b.comment.pinned ?? 0) - Number(a.comment.pinned ?? 0));
}

function labelsOn({ source, edited, pinned }: Comment, { labels }: Look): Content {
  const place = source && inertText(fill(labels.writtenOn, { place: placeOfSource(source) }));
  return [
    source &&
      html`<a class="postbag-note postbag-source" ${inertHref(source)} rel="${LINK_REL}"
        >${place}</a
      >`,
    edited && html`<span class="postbag-note postbag-edited">${labels.edited}</span>`,
    pinned && html`<span class="postbag-badge postbag-pinned">${labels.pinned}</span>`,
  ];
}

/** Renders a name's initial on one of eight stylesheet colours. An inline style would need a looser CSP. */
function avatar(name: string): Html {
  const codes = Array.from(name, (letter) => letter.codePointAt(0) ?? 0);
  const colour = codes.reduce((hash, code) => (hash * 31 + code) % 251, 0) % 8;
  return html`<span class="postbag-avatar" data-colour="${colour}" aria-hidden="true"
    >${inertText(initialOf(name).toUpperCase())}</span
  >`;
}

let segmenter: Intl.Segmenter | undefined;

/** Returns a name's first letter or digit, or else its first grapheme, so that a flag stays whole. */
function initialOf(name: string): string {
  if (/^[a-z][ -~]/i.test(name)) return name.charAt(0);
  segmenter ??= new Intl.Segmenter();
  const graphemes = Array.from(segmenter.segment(name), ({ segment }) => segment);
  return graphemes.find((grapheme) => /^[\p{L}\p{N}]/u.test(grapheme)) ?? graphemes[0] ?? "";
}

function byline(comment: Comment, look: Look): Html {
  const { url, isAuthorReply } = comment;
  const name = look.nameOf(comment);
  const shown = inertText(name);
  const linked = url ? html`<a ${inertHref(url)} rel="${LINK_REL}">${shown}</a>` : shown;
  const bold = html`<b dir="auto">${linked}</b>`;
  if (!isAuthorReply) return bold;
  const badge = html`<span class="postbag-badge">${look.labels.author}</span>`;
  return !url && name === look.labels.author ? badge : html`${bold} ${badge}`;
}

export function timeOf(date: string, look: Look): Content {
  return date ? html`<time datetime="${date}">${look.date(date)}</time>` : look.labels.permalink;
}

function inReplyTo(page: string, parent: Comment, look: Look): Html {
  const text = inertText(fill(look.labels.inReplyTo, { name: look.nameOf(parent) }));
  return html`<a class="postbag-note" ${inertHref(page + anchorOf(parent.id))}>${text}</a>`;
}
