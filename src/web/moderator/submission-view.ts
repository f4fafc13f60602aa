import { html, Html, textarea, type Content } from "../../base/html.ts";
import { plural } from "../../base/text.ts";
import type { Editable } from "../../comments/form-fields.ts";
import { directionOf } from "../../comments/html/prose.ts";
import { LINK_REL } from "../../comments/html/safe-html.ts";
import { placeOfSource } from "../../comments/source.ts";
import type { Submission } from "../../comments/submission.ts";
import { approvalsOf } from "../../moderation/readers/known-readers.ts";
import type { Services } from "../../ports/services.ts";
import { warningsOf } from "../../render/warnings.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Clock } from "../clock.ts";
import { notice } from "../page.ts";

/* The pieces of HTML, shared by the moderator's pages, that show a comment and the fields for editing it. */

/**
 * Keeps a password manager from putting its user name into a field that gets published. They ignore `autocomplete`,
 * so the others are for 1Password, Bitwarden, Dashlane, LastPass and Proton Pass.
 */
const NO_AUTOFILL = html`autocomplete="off" data-1p-ignore data-bwignore data-form-type="other"
data-lpignore="true" data-protonpass-ignore`;

export function warnings(submission: Submission, services: Services): Content {
  return warningsOf(submission, services).map((warning) => notice(warning));
}

/** Renders what is known of the sender. With a `clock`, it begins with the time. */
export function senderLine({ email, url, sentAt, source }: Submission, clock?: Clock): Content {
  // A comment with a `source` is a reply that was written on Mastodon or Bluesky.
  const details = [
    clock?.show(source?.writtenAt ?? sentAt),
    ...(source
      ? [
          html`<bdi>${source.handle}</bdi>`,
          html`<a href="${source.address}" rel="${LINK_REL}">See it on ${source.network}</a>`,
        ]
      : [email, url]),
  ].filter(Boolean);
  const joined = details.map((detail, index) => [index > 0 && " · ", detail]);
  return details.length > 0 && html`<p class="faint">${joined}</p>`;
}

export async function senderHistory({ store }: Services, submission: Submission): Promise<Content> {
  if (submission.source?.isOwner)
    return html`<p class="faint">This is your own reply, and gets the author's badge.</p>`;
  const count = (await approvalsOf(store, submission).catch(() => undefined))?.length;
  if (count === undefined) return undefined;
  return html`<p class="faint">
    ${count > 0 ? `A known sender, with ${plural(count, "approved comment")}.` : "A new sender."}
  </p>`;
}

export function commentText(safeHtml: string): Html {
  return html`<div class="text" dir="${directionOf(safeHtml)}">${new Html(safeHtml)}</div>`;
}

export function wordingFields({ name, url, markdown }: Editable): Html {
  return html`
    ${textField(markdown)}
    <label>Name <input name="name" value="${name}" dir="auto" ${NO_AUTOFILL} /></label>
    <label>Website <input name="url" value="${url}" inputmode="url" ${NO_AUTOFILL} /></label>
  `;
}

export function textField(markdown: string): Html {
  const box = textarea(html`name="comment" rows="8" dir="auto" ${NO_AUTOFILL}`, markdown);
  return html`<label>Comment ${box}</label>`;
}

export function wordingIn(form: URLSearchParams): Partial<Editable> {
  const field = (name: string): string | undefined => form.get(name) ?? undefined;
  return { name: field("name"), url: field("url"), markdown: field("comment") };
}

export function replyField(typed?: URLSearchParams, source?: string): Html {
  const box = textarea(
    html`name="reply" rows="2" dir="auto" ${NO_AUTOFILL}`,
    typed?.get("reply") ?? "",
  );
  const caveat = source && ` (it is not sent to ${placeOfSource(source)})`;
  return html`<label>Your reply, as the author${caveat} ${box}</label>`;
}

/** The field for a decision's reason. It is a textarea, because Enter in an input would press Approve. */
export function reasonField({ publicLog }: Settings, typed?: URLSearchParams): Html {
  return html`<label
    >Reason, for the ${publicLog && "public "}log (optional)
    ${textarea(html`name="reason" rows="1" maxlength="300" dir="auto" ${NO_AUTOFILL}`, typed?.get("reason") ?? "")}
  </label>`;
}
