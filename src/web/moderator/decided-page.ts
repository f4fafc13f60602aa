import { html, type Content } from "../../base/html.ts";
import { canRestore } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import { blockedSenders } from "../../moderation/intake/blocked-senders.ts";
import type { Links } from "../../render/links.ts";
import { clockOf, type Clock } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { buttonLink, hiddenFields, keptText, notice, page, postForm, postLine } from "../page.ts";
import { publishedNews, type When } from "./published-news.ts";
import { sessionFooter, type Session } from "./session.ts";

export interface Decided {
  submission: Submission;
  /** True unless this page is the result of the moderator's own tap. */
  wasAlreadyDone: boolean;
  /** A program may read the heading, so it gets the one that it always has. */
  isForProgram?: boolean;
  rebuild?: When;
  warning?: string;
  status?: number;
  /** The moderator's edit of the text, and their reply, to show again if they were not used. */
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
  const { submission, wasAlreadyDone, rebuild, warning, status, text, reply, next } = decided;
  const whoDecided = describeDecision(submission, await clockOf(visit));
  const isApproved = submission.status === "approved";
  const title = titleOf(decided);
  const [lead, inGit] = [title !== "Published" && "Published.", "The comment is in git."];
  const published = isApproved ? await publishedNews(visit, rebuild, { lead, inGit }) : undefined;
  const isReplyUnused = reply && reply !== submission.reply;
  const nextLabel = `Next waiting comment (${next?.count ?? 0} left)`;
  const nextButton = session && next && buttonLink(nextLabel, links.moderation(next.id), "yes");
  const content = html`
    ${submission.post && postLine(links, submission.post)}
    <p>${wasAlreadyDone ? whoDecided : await describeResult(visit, submission)}</p>
    ${published?.news} ${notice(warning)}
    ${warning && text && keptText("The text that you sent", text)}
    ${isReplyUnused && keptText("Your reply was not published", reply)}
    <div class="actions stacked">${furtherSteps(links, submission)}</div>
    ${published?.details} ${nextButton && html`<div class="actions pinned">${nextButton}</div>`}
    ${session && sessionFooter(links)}
  `;
  return page(title, content, { status, headers: session?.headers });
}

function titleOf({ submission: { status }, wasAlreadyDone, isForProgram }: Decided): string {
  if (wasAlreadyDone) return `Already ${status}`;
  if (status !== "approved") return "Rejected";
  return isForProgram ? "Approved" : "Published";
}

async function describeResult({ store }: Visit, submission: Submission): Promise<Content> {
  const { status, name, reply } = submission;
  const comment = html`The comment by <bdi>${name || "a reader"}</bdi>`;
  if (status === "approved") return html`${comment} is approved${reply && ", with your reply"}.`;
  const senders = await blockedSenders(store).catch(() => []);
  const isBlocked = senders.some(({ commentId }) => commentId === commentIdOf(submission));
  return html`${comment} will not be published${isBlocked && ", and its sender is blocked"}. You can
  undo that for 7 days.`;
}

export function describeDecision({ status, decision, replaces }: Submission, clock: Clock): string {
  const time = clock.show(decision?.at ?? 0);
  if (decision?.kind === "writer")
    return `Its writer ${replaces ? "took back this edit" : "deleted this comment"} on ${time}.`;
  if (decision?.byHand) return `This comment was found to be gone from git on ${time}.`;
  const decider = decision?.kind === "rule" ? "a rule" : decision?.name;
  return `This comment was ${status}${decider ? ` by ${decider}` : ""} on ${time}.`;
}

function furtherSteps(links: Links, submission: Submission): Content {
  const { id, status, post } = submission;
  if (canRestore(submission)) {
    const fields = hiddenFields(Object.entries({ id, back: "form" }));
    const undo = html`${fields}<button name="action" value="restore">Undo</button>`;
    return postForm(links.desk("decide"), undo);
  }
  if (status !== "approved" || !post) return undefined;
  return [
    buttonLink("See it on the post", links.comment(post, commentIdOf(submission))),
    buttonLink("Reply, edit or remove", links.published(post.path, commentIdOf(submission))),
  ];
}
