import { html } from "../comments/html.ts";
import { commentIdOf, type Submission } from "../moderation/submissions.ts";
import { commentPath } from "./links.ts";
import { postLine } from "./moderation-form.ts";
import { notice, page, timeOf } from "./page.ts";
import { type Session, signOutForm } from "./session.ts";

interface Decided {
  submission: Submission;
  /** It was decided before this request. */
  earlier: boolean;
  warning?: string;
  status?: number;
}

export function decidedPage(
  { submission, earlier, warning, status }: Decided,
  session?: Session,
): Response {
  const { post, decision } = submission;
  const approved = submission.status === "approved";
  const news = approved
    ? "The comment is in git. It will be in the page when the site has rebuilt, in a minute or two."
    : "The comment will not be published.";
  const history = `This comment was ${submission.status} on ${timeOf(decision?.at ?? 0)}.`;
  const content = html`
    ${post && postLine(post)} ${notice(earlier ? history : news, "good")} ${notice(warning)}
    ${
      approved &&
      post &&
      html`<div class="actions">
        <a class="button" href="${commentPath(post, commentIdOf(submission))}"
          >See it on the post</a
        >
      </div>`
    }
    ${session && signOutForm}
  `;
  const title = earlier ? `Already ${submission.status}` : approved ? "Approved" : "Rejected";
  return page(title, content, { status, headers: session?.headers });
}
