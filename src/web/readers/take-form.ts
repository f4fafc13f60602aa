import { setTimeout as sleep } from "node:timers/promises";
import { html, type Html, textarea } from "../../base/html.ts";
import { Problem, problemOf } from "../../base/problem.ts";
import { tryTo } from "../../base/report.ts";
import { SECOND } from "../../base/time.ts";
import { checkWording, cleanFields } from "../../comments/form-fields.ts";
import type { Post } from "../../comments/posts.ts";
import { announce, keepForm } from "../../moderation/receive.ts";
import { refusalOf } from "../../moderation/rules.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { HONEYPOT } from "../../render/form.ts";
import { SENT } from "../../render/section.ts";
import type { Handler, Visit } from "../handler.ts";
import { hiddenFields, notice, page, redirect } from "../page.ts";
import { readForm } from "../request.ts";

export interface FormManners {
  /** Otherwise the reader lands on the form's action, the thank-you page. */
  backToPost: boolean;
  /** Throws to turn a sender away. */
  admit?: (ip: string) => void;
}

/** Takes the reader's form. The reader is thanked only once the comment is stored. */
export function takeForm({ backToPost, admit }: FormManners): Handler {
  return async (request, visit) => {
    const form = await readForm(request);
    if ((form.get("form-name") ?? visit.settings.form) !== visit.settings.form) {
      throw new Problem("This site takes no such form.", 404);
    }
    try {
      const post = (await readPosts(visit)).find(form.get("path")?.trim() ?? "");
      if (!form.get(HONEYPOT)) {
        refuseFaults(visit, form, post);
        admit?.(visit.ip);
        await accept(visit, form);
      }
      const target = new URL(backToPost && post ? `${post.url}#${SENT}` : request.url, request.url);
      return redirect(target.pathname.replace(/^\/+/, "/") + target.hash);
    } catch (error) {
      return formAgain(form, problemOf(error));
    }
  };
}

/** The reader is still here, and can mend what is wrong. */
function refuseFaults({ settings }: Visit, form: URLSearchParams, post: Post | undefined): void {
  checkWording({ name: form.get("name") ?? "", markdown: form.get("comment") ?? "" });
  if (!form.get("path")) throw new Problem("The form does not say which post it is for.", 422);
  const refusal = refusalOf(settings, cleanFields(Object.fromEntries(form)), post, Date.now());
  if (refusal) throw new Problem(refusal, 422);
}

async function accept(visit: Visit, form: URLSearchParams): Promise<void> {
  const data = { ...Object.fromEntries(form), ip: visit.ip };
  const submission = await keepForm(visit, { form: visit.settings.form, sentAt: Date.now(), data });
  // A slow mail server does not keep the reader waiting.
  await Promise.race([
    tryTo("announce a comment", () => announce(visit, submission)),
    sleep(2 * SECOND),
  ]);
}

function formAgain(form: URLSearchParams, { message, status }: Problem): Response {
  const field = (name: string, label: string): Html =>
    html`<label>${label} <input name="${name}" value="${form.get(name)}" dir="auto" /></label>`;
  const kept = [...form].filter(([name]) =>
    ["form-name", "path", "parent", "notify"].includes(name),
  );
  const text = textarea(html`name="comment" rows="8" dir="auto"`, form.get("comment") ?? "");
  const content = html`
    ${notice(`${message}\nYour text is below.`, "bad")}
    <form method="post">
      ${hiddenFields(kept)} <label>Comment ${text}</label>
      ${field("name", "Name")} ${field("email", "Email")} ${field("url", "Website")}
      <div class="actions"><button class="yes">Send again</button></div>
    </form>
  `;
  return page("Your comment was not sent", content, { status });
}
