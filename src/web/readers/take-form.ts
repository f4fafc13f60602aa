import { sleep } from "../../base/concurrency.ts";
import { Problem, problemOf, tryTo } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { cleanFields } from "../../comments/form-fields.ts";
import type { Post } from "../../comments/posts.ts";
import { autoPublishAndNotify } from "../../moderation/intake/auto-publish.ts";
import { receive } from "../../moderation/intake/receive.ts";
import { refusalOf } from "../../moderation/intake/rules.ts";
import { enforceVisitorLimit } from "../../moderation/visitor-limits.ts";
import { readLook, readPosts } from "../../publishing/read-build.ts";
import { HONEYPOT } from "../../render/form.ts";
import { Refusal, validateFields } from "../../render/refusal.ts";
import { SENT } from "../../render/section.ts";
import type { Handler, Visit } from "../handler.ts";
import { json, readForm } from "../http.ts";
import { problemPage, redirect } from "../page.ts";
import { refusedPage } from "./refused-page.ts";

export interface FormOptions {
  /** Redirect the reader to the post. If false, they land on the form's action, the thank-you page. */
  backToPost: boolean;
  /** How many comments one sender may send in ten minutes. */
  limit?: number;
}

/** Makes the handler for a reader's comment form. The reader is thanked only once the comment is stored. */
export function takeForm({ backToPost, limit }: FormOptions): Handler {
  return async (request, visit) => {
    let form: URLSearchParams | undefined;
    let post: Post | undefined;
    try {
      form = await readForm(request);
      if ((form.get("form-name") ?? visit.settings.form) !== visit.settings.form)
        return problemPage(new Problem("This site takes no such form.", 404));
      post = (await readPosts(visit)).find(form.get("path")?.trim() ?? "");
      // A bot that has filled in the hidden honeypot field is thanked too, but nothing is stored.
      if (!form.get(HONEYPOT)) {
        validate(visit, form, post);
        if (limit !== undefined) await enforceVisitorLimit(visit, "comment", limit);
        await accept(visit, form, request);
      }
      return thank(request, visit, backToPost ? post : undefined);
    } catch (error) {
      post ??= await referringPost(request, visit);
      return refusedPage(problemOf(error), form, await readLook(visit, post?.locale), visit.links);
    }
  };
}

/** Redirects after a comment, only ever to a URL from the post list or the settings, or the request's own. */
function thank(request: Request, { links, settings }: Visit, post: Post | undefined): Response {
  // The browser's script asks for JSON, and stays on its page.
  if (request.headers.get("accept") === "application/json") return json({});
  // With an endpoint, Postbag is served apart from the site, so the way back needs a full URL.
  if (settings.endpoint)
    return redirect(post ? `${links.post(post)}#${SENT}` : `${settings.siteUrl}/`);
  const target = new URL(post ? `${post.url}#${SENT}` : request.url, request.url);
  // Leading slashes are collapsed, since `//host` would lead to another site.
  return redirect(target.pathname.replace(/^\/+/, "/") + target.hash);
}

/** Finds the post from the Referer header, for when the form could not be read, as when it is too large. */
async function referringPost(request: Request, visit: Visit): Promise<Post | undefined> {
  const path = URL.parse(request.headers.get("referer") ?? "")?.pathname;
  const posts = await readPosts(visit).catch(() => undefined);
  return posts?.all().find(({ url }) => url === path);
}

/** Throws if the comment cannot be accepted, while the reader is still there to correct it. */
function validate({ settings }: Visit, form: URLSearchParams, post: Post | undefined): void {
  validateFields({ name: form.get("name") ?? "", markdown: form.get("comment") ?? "" });
  if (!form.get("path")) throw new Problem("The form does not say which post it is for.", 422);
  const refusal = refusalOf(settings, cleanFields(Object.fromEntries(form)), post, Date.now());
  if (refusal) throw new Refusal(refusal);
}

async function accept(visit: Visit, form: URLSearchParams, { headers }: Request): Promise<void> {
  const browser = { user_agent: headers.get("user-agent"), referrer: headers.get("referer") };
  const data = { ...Object.fromEntries(form), ip: visit.ip, ...browser };
  const saved = await receive(visit, { form: visit.settings.form, sentAt: Date.now(), data });
  const notifying = tryTo("announce a comment", () => autoPublishAndNotify(visit, saved));
  // The host is asked to keep that work going after the response. The reader waits for it two seconds at most,
  // so that a slow mail server does not hold them up.
  const finished = Promise.all([notifying, visit.inBackground(notifying)]);
  await Promise.race([finished, sleep(2 * SECOND)]);
}
