import { html, type Html } from "../base/html.ts";
import type { Comment } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import { feedOf } from "./feed.ts";
import type { Form } from "./form.ts";
import { HANDS_OFF } from "./inert.ts";
import { languageOf, stylesheetLink, type Surroundings } from "./look.ts";
import { renderThread } from "./thread.ts";

/** The id of the hidden thank-you note, which is shown when the page is opened at this fragment. */
export const SENT = "postbag-sent";

/** Wraps a section that goes inside a post's text, so themes and search indexers do not take it for prose. */
export function renderAdded(section: Html): Html {
  return html`<div class="postbag-added not-prose" data-pagefind-ignore data-search-exclude>
    ${section}
  </div>`;
}

/** Renders a post's whole comment section: the thread, and the form unless comments are closed. */
export function renderSection(
  // `hasOwnAnchor` says that the page uses the id `comments` already.
  post: Post & { hasOwnAnchor?: boolean },
  comments: Comment[],
  surroundings: Surroundings,
  form: Form,
): Html {
  const { look, options, base, assets, endpoint } = surroundings;
  const { labels } = look;
  const formOrNote = post.closed
    ? html`<p class="postbag-note">${labels.closed}</p>`
    : html`<p id="${SENT}" class="postbag-status" hidden>${labels.thanks}</p>
        ${form(post.path)}`;
  return html`<section
    ${!post.hasOwnAnchor && html`id="comments"`}
    class="postbag"
    data-path="${post.path}"
    ${languageOf(look)}
    ${HANDS_OFF}
    ${(endpoint || base) && html`data-root="${endpoint || base}"`}
  >
    ${stylesheetLink(surroundings)} ${renderThread(post, comments, look)} ${formOrNote}
    ${options.postFeeds && html`<p><a href="${base + feedOf(post.path)}" type="application/atom+xml">${labels.feedLink}</a></p>`}
    ${options.script && html`<script type="module" data-pjax src="${base + assets}postbag.js"></script>`}
  </section>`;
}
