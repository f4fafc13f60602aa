import { html, textarea, type Html } from "../../base/html.ts";
import type { Problem } from "../../base/problem.ts";
import { HONEYPOT } from "../../render/form.ts";
import type { Labels } from "../../render/languages/en.ts";
import type { Links } from "../../render/links.ts";
import { ENGLISH, languageOf, type Look } from "../../render/look.ts";
import { Refusal } from "../../render/refusal.ts";
import { hiddenFields, notice, page } from "../page.ts";

/** Tells a reader why their comment was not accepted, and shows their form again if it could be read. */
export function refusedPage(
  problem: Problem,
  form: URLSearchParams | undefined,
  look: Look,
  links: Links,
): Response {
  const { labels } = look;
  // A `Refusal` can be worded in the site's language, which `look` has. Any other problem is in English.
  const isRefusal = problem instanceof Refusal;
  const cause = isRefusal ? problem.messageIn(look) : labels.notSent;
  const content = html`
    ${notice(form && isRefusal ? `${cause}\n${labels.textKept}` : cause, "bad")}
    ${!isRefusal && html`<p class="faint" ${languageOf(ENGLISH)}>${problem.message}</p>`}
    ${form && formAgain(form, labels)}
  `;
  const options = { status: problem.status, look, formsLeadTo: links.site };
  return page(labels.refusedTitle, content, options);
}

function formAgain(form: URLSearchParams, labels: Labels): Html {
  const field = (name: string, label: string): Html =>
    html`<label>${label} <input name="${name}" value="${form.get(name)}" dir="auto" /></label>`;
  const shown = ["comment", "name", "email", "url", HONEYPOT];
  const text = textarea(html`name="comment" rows="8" dir="auto"`, form.get("comment") ?? "");
  return html`<form method="post">
    ${hiddenFields([...form].filter(([name]) => !shown.includes(name)))}
    <label>${labels.comment} ${text}</label>
    ${field("name", labels.name)} ${field("email", labels.email)} ${field("url", labels.website)}
    <div class="actions"><button class="yes">${labels.sendAgain}</button></div>
  </form>`;
}
