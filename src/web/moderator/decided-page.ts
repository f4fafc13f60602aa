import { html, type Content } from "../../base/html.ts";
import { canRestore } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { RebuildTime } from "../../publishing/deploy-budget.ts";
import type { Links } from "../../render/links.ts";
import { clockOf, type Clock } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { buttonLink, keptText, notice, page, postLine } from "../page.ts";
import { sessionFooter, type Session } from "./session.ts";

export interface Decided {
  submission: Submission;
  /** True if the comment had been decided before this request. */
  wasAlreadyDone: boolean;
  rebuild?: RebuildTime;
  warning?: string;
  status?: number;
  /** The comment's text and the reply as the moderator sent them, to show again if they were not used. */
  text?: string;
  reply?: string;
  /** The next waiting comment, and how many are left. */
  next?: { id: string; count: number };
}

/** The page that tells a moderator what became of a comment, and offers the next steps. */
export async function decidedPage(
  visit: Visit,
  decided: Decided,
  session?: Session,
): Promise<Response> {
  const { links } = visit;
  const { submission, wasAlreadyDone, warning, status, text, reply, next } = decided;
  const isReplyUnused = reply && reply !== submission.reply;
  const nextButton =
    next &&
    buttonLink(`Next waiting comment (${next.count} left)`, links.moderation(next.id), "yes");
  const content = html`
    ${submission.post && postLine(links, submission.post)}
    ${notice(summaryOf(decided, await clockOf(visit)), "good")} ${notice(warning)}
    ${warning && text && keptText("The text that you sent", text)}
    ${isReplyUnused && keptText("Your reply was not published", reply)}
    <div class="actions stacked">${session && nextButton} ${furtherSteps(links, submission)}</div>
    ${session && sessionFooter(links)}
  `;
  const capitalised = submission.status.replace(/^./, (letter) => letter.toUpperCase());
  const title = wasAlreadyDone ? `Already ${submission.status}` : capitalised;
  return page(title, content, { status, headers: session?.headers });
}

function summaryOf({ submission, wasAlreadyDone, rebuild }: Decided, clock: Clock): string {
  const { status, decision, replaces } = submission;
  if (wasAlreadyDone) {
    if (decision?.kind === "writer")
      return `Its writer ${replaces ? "took back this edit" : "deleted this comment"} on ${clock.show(decision.at)}.`;
    if (decision?.byHand)
      return `This comment was found to be gone from git on ${clock.show(decision.at)}.`;
    const decider = decision?.kind === "rule" ? "a rule" : decision?.name;
    const by = decider ? ` by ${decider}` : "";
    return `This comment was ${status}${by} on ${clock.show(decision?.at ?? 0)}.`;
  }
  return status === "approved"
    ? `The comment is in git. ${clock.describeRebuild(rebuild)}`
    : "The comment will not be published. You can undo that for 7 days.";
}

function furtherSteps(links: Links, submission: Submission): Content {
  const { id, status, post } = submission;
  if (canRestore(submission)) {
    return html`<form method="post" action="${links.desk("decide")}">
      <input type="hidden" name="id" value="${id}" />
      <button name="action" value="restore">Undo</button>
    </form>`;
  }
  if (status !== "approved" || !post) return undefined;
  return [
    buttonLink("See it on the post", links.comment(post, commentIdOf(submission))),
    buttonLink("Reply, edit or remove", links.published(post.path, commentIdOf(submission))),
  ];
}
