import { type Content, html, type Html } from "../base/html.ts";
import type { Comment } from "../comments/comment.ts";
import { feedOf } from "./feed.ts";
import type { Form } from "./form.ts";
import type { Look } from "./look.ts";
import type { Options } from "./options.ts";
import { renderThread } from "./thread.ts";

export const STYLESHEET = "/postbag/postbag.css";
export const SCRIPT = "/postbag/postbag.js";
/** A page opened at this anchor thanks the reader. */
export const SENT = "postbag-sent";

/** All that a post's page gets: the thread, and the form unless comments are closed. */
export function renderSection(
  { path, comments, closed }: { path: string; comments: Comment[]; closed: boolean },
  look: Look,
  options: Options,
  form: Form,
): Html {
  const { labels } = look;
  const ending = closed
    ? html`<p class="postbag-note">${labels.closed}</p>`
    : html`<p id="${SENT}" class="postbag-status" hidden>${labels.thanks}</p>
        ${form(path)}`;
  return html`<section id="comments" class="postbag" data-path="${path}">
    ${stylesheetLink(options)} ${renderThread(comments, look, closed)} ${ending}
    ${options.postFeeds && html`<p><a href="${feedOf(path)}" type="application/atom+xml">${labels.feedLink}</a></p>`}
    ${options.script && html`<script type="module" src="${SCRIPT}"></script>`}
  </section>`;
}

export function stylesheetLink({ stylesheet }: Options): Content {
  return stylesheet && html`<link rel="stylesheet" href="${STYLESHEET}" />`;
}
