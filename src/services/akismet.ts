import { withQuery } from "../base/addresses.ts";
import { Problem } from "../base/problem.ts";
import { isoDate, SECOND } from "../base/time.ts";
import type { Submission } from "../comments/submission.ts";
import type { SpamFilter } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import type { AkismetSettings, Settings } from "../settings/settings.ts";

/** The time-out is short, since a reader is waiting for the response. */
const TIME_OUT = 3 * SECOND;

export function akismetFilter({ key, apiUrl }: AkismetSettings, settings: Settings): SpamFilter {
  async function call(method: string, submission?: Submission): Promise<string> {
    const fields = {
      api_key: key,
      blog: settings.siteUrl,
      blog_charset: "UTF-8",
      ...(submission && {
        comment_type: submission.parent ? "reply" : "comment",
        user_ip: submission.ip,
        user_agent: submission.browser,
        referrer: submission.referrer,
        permalink: submission.post && Links.inMail(settings).post(submission.post),
        comment_author: submission.name,
        comment_author_email: submission.email,
        comment_author_url: submission.url,
        comment_content: submission.markdown,
        comment_date_gmt: isoDate(submission.sentAt),
      }),
    };
    const response = await fetch(`${apiUrl.replace(/\/1\.1$/, "")}/1.1/${method}`, {
      method: "POST",
      // Akismet asks for this format: the application, then the plugin that makes the call.
      headers: { "user-agent": "Postbag/1 | Akismet/1.1" },
      body: new URLSearchParams(withQuery("", fields)),
      signal: AbortSignal.timeout(TIME_OUT),
    });
    const result = (await response.text()).trim();
    if (!response.ok) throw new Problem(`Akismet answered with status ${response.status}.`, 502);
    if (result !== "invalid") return result;
    throw new Problem("Akismet refuses the key. Check POSTBAG_AKISMET_KEY.", 502);
  }

  return {
    name: "Akismet",
    async isSpam(submission) {
      const result = await call("comment-check", submission);
      if (result === "true" || result === "false") return result === "true";
      throw new Problem("Akismet gave no verdict.", 502);
    },
    correct: (submission, isSpam) =>
      call(isSpam ? "submit-spam" : "submit-ham", submission).then(() => undefined),
    check: () => call("verify-key").then(() => undefined),
  };
}
