import { html, type Content } from "../../base/html.ts";
import { canRestore } from "../../comments/life-cycle.ts";
import { commentIdOf, type Status, type Submission } from "../../comments/submission.ts";
import { findSubmission } from "../../store/submissions.ts";
import { describeDecision } from "../moderator/decided-page.ts";
import { whenBuilt, whenReadersSee } from "../moderator/published-news.ts";
import { buttonLink, hiddenFields, postForm } from "../page.ts";
import type { DeskVisit } from "./frame.ts";

/* The row that takes the place of a comment in the list, after a tap on one of its buttons. */

/** The row's id. After a tap, the browser scrolls to it. */
export const RESULT_ID = "result";

/**
 * Says what has become of the comment that the query names as `done`. That is read from the store, so the row is
 * still true when Back or a reload shows it again. `backToList` has the hidden fields for Undo.
 */
export async function tapResult(
  visit: DeskVisit,
  list: Status,
  backToList: Content,
): Promise<Content> {
  const submission = await findSubmission(visit.store, visit.fields.get("done") ?? "");
  if (!submission) return undefined;
  // After Undo, the comment's own card is in the list again, and says that it was restored.
  if (submission.status === list) return html`<div id="${RESULT_ID}"></div>`;
  const { tone, headline, text, button } = await wordingOf(visit, submission, backToList);
  return html`<div id="${RESULT_ID}" class="notice result ${tone}" role="status">
    <p>
      <span class="one-line"><strong>${headline}</strong> <bdi>${submission.name}</bdi></span>
      <small>${text}</small>
    </p>
    ${button}
  </div>`;
}

async function wordingOf(
  visit: DeskVisit,
  submission: Submission,
  backToList: Content,
): Promise<{ tone: string; headline: string; text: string; button?: Content }> {
  const { links, clock } = visit;
  const { id, status } = submission;
  if (status === "approved") {
    const text = await whenReadersSee(visit, await whenBuilt(visit, submission));
    const button = buttonLink("Open", links.published(submission.path, commentIdOf(submission)));
    return { tone: "good", headline: "Published:", text, button };
  }
  if (status === "waiting") {
    const button = buttonLink("Open", links.moderation(id));
    return { tone: "good", headline: "Restored:", text: "It is waiting again.", button };
  }
  if (status === "rejected" && canRestore(submission)) {
    const undo = html`<button name="action" value="restore">Undo</button>`;
    const button = postForm(links.desk("decide"), [hiddenFields([["id", id]]), backToList, undo]);
    return { tone: "plain", headline: "Rejected:", text: "Readers will not see it.", button };
  }
  return { tone: "plain", headline: "Gone:", text: describeDecision(submission, clock) };
}
