import { html, textarea, type Html } from "../../base/html.ts";
import type { Problem } from "../../base/problem.ts";
import { HONEYPOT } from "../../render/form.ts";
import type { Labels } from "../../render/languages/en.ts";
import type { Links } from "../../render/links.ts";
import { ENGLISH, languageOf, type Look } from "../../render/look.ts";
import { Refusal } from "../../render/refusal.ts";
import { hiddenFields, notice, page } from "../page.ts";

/** Says why a comment was not taken, and gives the form back if it could be read. */
export function refusedPage(
  problem: Problem,
  form: URLSearchParams | undefined,
  look: Look,
  links: Links,
): Response {
  const { labels } = look;
  const isWorded = problem instanceof Refusal;
  const cause = isWorded ? problem.wordedIn(look) : labels.notSent;
  const content = html`
    ${notice(form && isWorded ? `${cause}\n${labels.textKept}` : cause, "bad")}
    ${!isWorded && html`<p class="faint" ${languageOf(ENGLISH)}>${problem.message}</p>`}
    ${form && formAgain(form, labels)}
  `;
  return page(labels.refusedTitle, content, {
    status: problem.status,
    look,
    formsLeadTo: links.site,
  });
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
