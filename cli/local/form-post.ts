import { checkWording } from "../../netlify/lib/comments/fields.ts";
import { html, textarea } from "../../netlify/lib/comments/html.ts";
import { Problem, problemOf } from "../../netlify/lib/comments/problem.ts";
import { receive } from "../../netlify/lib/moderation/receive.ts";
import type { Handler } from "../../netlify/lib/web/handler.ts";
import { notice, page } from "../../netlify/lib/web/page.ts";
import { readForm } from "../../netlify/lib/web/request.ts";
import { HONEYPOT } from "../../site/render/form.ts";

/** Takes the reader's form. The reader is thanked only once the comment is on disk. */
export function formPost(): Handler {
  return async (request, visit) => {
    const form = await readForm(request);
    const { form: name } = visit.settings;
    if ((form.get("form-name") ?? name) !== name)
      throw new Problem("This site takes no such form.", 404);
    // As on Netlify, the form's action is the thank-you page.
    const location = new URL(request.url).pathname.replace(/^\/+/, "/");
    try {
      if (!form.get(HONEYPOT)) {
        checkWording({ name: form.get("name") ?? "", markdown: form.get("comment") ?? "" });
        const data = { ...Object.fromEntries(form), ip: visit.ip };
        await receive(visit, { form: name, sentAt: Date.now(), data });
      }
      return new Response(null, { status: 303, headers: { location } });
    } catch (error) {
      return formAgain(form, problemOf(error));
    }
  };
}

function formAgain(form: URLSearchParams, { message, status }: Problem): Response {
  const field = (name: string, label: string): ReturnType<typeof html> =>
    html`<label>${label} <input name="${name}" value="${form.get(name)}" dir="auto" /></label>`;
  const kept = ["form-name", "path", "parent", "notify"].filter((name) => form.has(name));
  const content = html`
    ${notice(`${message}\nYour text is below.`, "bad")}
    <form method="post">
      ${kept.map((name) => html`<input type="hidden" name="${name}" value="${form.get(name)}" />`)}
      <label
        >Comment
        ${textarea(html`name="comment" rows="8" dir="auto"`, form.get("comment") ?? "")}</label
      >
      ${field("name", "Name")} ${field("email", "Email")} ${field("url", "Website")}
      <div class="actions"><button class="yes">Send again</button></div>
    </form>
  `;
  return page("Your comment was not sent", content, { status });
}
