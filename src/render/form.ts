import { withSubPath } from "../base/addresses.ts";
import { html, textarea, type Html } from "../base/html.ts";
import { LIMITS } from "../comments/form-fields.ts";
import { PROBE } from "../comments/typed-probe.ts";
import type { SiteSettings } from "../settings/settings.ts";
import type { Labels } from "./languages/en.ts";
import { NOT_IN_CONTENTS, type Surroundings } from "./look.ts";
import { THANKS, thanksAnchorOf } from "./thanks.ts";

export const HONEYPOT = "bot-field";

/** Opts out of Turbo's and Astro's routers, which would submit the form themselves and drop the response. */
const NO_ROUTER = html`data-turbo="false" data-astro-reload`;

export type Form = (path: string) => Html;

/**
 * Returns a function that renders the comment form for a post's key. The rest is rendered only once.
 * Netlify detects a form by two attributes, and wants the same name, action and fields on every page. They
 * are always added, since a build cannot tell where it will be served, and other hosts ignore them.
 */
export function formOf(surroundings: Surroundings, settings: SiteSettings): Form {
  const { look, options, base, endpoint } = surroundings;
  const { labels } = look;
  const action = endpoint
    ? `${endpoint}/postbag/comment`
    : withSubPath(base, options.thanks ?? THANKS);
  const attributes = html`id="postbag-form" class="postbag-form" name="${settings.form}"
  method="post" action="${action}" accept-charset="utf-8" data-netlify="true"
  netlify-honeypot="${HONEYPOT}" data-preview="${labels.preview}"
  data-no-preview="${labels.noPreview}" data-sent="${labels.thanks}" data-received="${labels.sent}"
  data-remember="${labels.remember}" data-not-sent="${labels.notSent}"
  data-awaiting="${labels.awaiting}" ${NO_ROUTER}`;
  const hasMail = settings.hasMail && options.replyMails;
  const fields = fieldsOf(labels, { ...settings, hasMail });
  const privacyLink =
    options.privacy &&
    html`<p class="postbag-note postbag-privacy">
      <a href="${withSubPath(base, options.privacy)}" rel="privacy-policy">${labels.privacy}</a>
    </p>`;
  return (path) => {
    // The button adds a fragment, never sent to the server, that names the post to Postbag's thank-you page.
    const formAction =
      !options.thanks && !endpoint && html`formaction="${action}#${thanksAnchorOf(path)}"`;
    return html`<form ${attributes}>
      ${fields}
      <p class="postbag-buttons"><button type="submit" ${formAction}>${labels.submit}</button></p>
      ${privacyLink}<input type="hidden" name="path" value="${path}" />
    </form>`;
  };
}

function fieldsOf(labels: Labels, settings: SiteSettings): Html {
  const optional = html`<span class="postbag-note">${labels.optional}</span>`;
  const needsName = settings.required.includes("name");
  const needsEmail = settings.required.includes("email");
  const comment = html`name="comment" rows="6" maxlength="${LIMITS.comment}" dir="auto" required`;
  return html`<h3 ${NOT_IN_CONTENTS}>
      <span class="postbag-if-new">${labels.leaveComment}</span>
      <span class="postbag-if-reply" hidden>${labels.leaveReply}</span>
    </h3>
    <label class="postbag-if-reply postbag-cancel"
      ><input type="radio" name="parent" value="" />${labels.cancelReply}</label
    >
    <input type="hidden" name="form-name" value="${settings.form}" />
    <input type="hidden" name="${PROBE.name}" value="${PROBE.value}" />
    <input type="hidden" name="proof" value="" />
    <p hidden>
      <label
        >${labels.honeypot} <input name="${HONEYPOT}" autocomplete="off" tabindex="-1"
      /></label>
    </p>
    <label>${labels.comment} ${textarea(comment)}</label>
    <p class="postbag-note">${labels.markdownHint}</p>
    <div class="postbag-fields">
      <label
        >${labels.name} ${!needsName && optional}
        <input
          name="name"
          maxlength="${LIMITS.name}"
          autocomplete="name"
          dir="auto"
          ${needsName && "required"}
        />
      </label>
      <label
        >${labels.email} ${!needsEmail && optional}
        <input
          name="email"
          type="email"
          dir="ltr"
          autocomplete="email"
          ${needsEmail && "required"}
        />
        <span class="postbag-note">${labels.emailHint}</span>
      </label>
      <label
        >${labels.website} ${optional}
        <input name="url" inputmode="url" dir="ltr" autocomplete="url" autocapitalize="off" />
      </label>
    </div>
    ${settings.hasMail && html`<label class="postbag-notify"><input type="checkbox" name="notify" /> ${labels.notify}</label>`}`;
}
