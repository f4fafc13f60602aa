import { html } from "../../base/html.ts";
import type { Problem } from "../../base/problem.ts";
import { cleanText } from "../../base/text.ts";
import type { Submission } from "../../comments/submission.ts";
import { clockOf } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { hiddenFields, keptText, notice, page } from "../page.ts";
import { postAndParent } from "./post-and-parent.ts";
import { sessionFooter, tokenField, type Session } from "./session.ts";
import * as view from "./submission-view.ts";

/** A disabled first button. Without it, Enter or a password manager's auto-submit would press Approve. */
const NO_DEFAULT_BUTTON = html`<input type="submit" disabled hidden />`;

interface FormState {
  id: string;
  /** Undefined when the store is down. The form is then filled from `typed` alone. */
  submission?: Submission;
  session?: Session;
  /** What the moderator sent, and why it did not go through. */
  typed?: URLSearchParams;
  problem?: Problem;
}

/** The page on which a moderator reads a waiting comment, may edit it, and approves or rejects it. */
export async function moderationForm(
  visit: Visit,
  { id, submission, session, typed, problem }: FormState,
): Promise<Response> {
  // A submission's revision counts its writer's edits. The form carries the one that the moderator saw.
  const seenRevision = Number(typed?.get("revision") ?? 0);
  const revision = submission ? (submission.revision ?? 0) : seenRevision;
  // If the writer has edited it meanwhile, the fields show the new words. The moderator's go below them.
  const edits = revision === seenRevision ? typed : undefined;
  const outdatedText = revision === seenRevision ? undefined : typed?.get("comment");
  const wording = {
    name: edits?.get("name") ?? submission?.name ?? "",
    url: edits?.get("url") ?? submission?.url,
    markdown: edits?.get("comment") ?? submission?.markdown ?? "",
  };
  const isEdited = cleanText(wording.markdown) !== submission?.markdown;
  const hasExtras = ["reply", "reason", "block", "spam"].some((name) => typed?.get(name));
  const mayReportSpam = visit.spamFilter && !submission?.source;
  const content = html`
    ${notice(visit.host.caution)}
    ${notice(problem && `${problem.message}\nThe comment is still waiting, and your edits are below.`, "bad")}
    ${submission && view.warnings({ ...submission, ...wording }, visit)}
    <form method="post" action="${visit.links.to("approve")}">
      ${NO_DEFAULT_BUTTON} ${hiddenFields(Object.entries({ id, revision: String(revision) }))}
      ${submission && (await postAndParent(visit, submission, typed?.get("path") ?? submission.path))}
      ${
        submission &&
        html`<article class="card">
          <h2 dir="auto">${submission.name}</h2>
          ${view.senderLine(submission, await clockOf(visit))}
          ${await view.senderHistory(visit, submission)}
          ${!isEdited && view.commentText(submission.html)}
        </article>`
      }
      ${!session && tokenField}
      ${submission?.replaces ? view.textField(wording.markdown) : view.wordingFields(wording)}
      ${outdatedText && keptText("The text that you sent", outdatedText)}
      ${submission?.overflow && keptText("The rest, which will not be published", submission.overflow)}
      <details ${hasExtras && "open"}>
        <summary>Reply, give a reason, or block</summary>
        ${view.replyField(typed, submission?.source?.address)}
        ${view.reasonField(visit.settings, typed)}
        <label class="tick">
          <input type="checkbox" name="block" ${typed?.has("block") && "checked"} />
          When rejecting, block this sender too
        </label>
        ${mayReportSpam && html`<label class="tick"><input type="checkbox" name="spam" ${typed?.has("spam") && "checked"} /> When rejecting, report it as spam</label>`}
      </details>
      <div class="actions pinned">
        <button class="yes">Approve</button>
        <button class="no" formaction="${visit.links.to("reject")}">Reject</button>
      </div>
    </form>
    ${session && sessionFooter(visit.links)}
  `;
  const title = submission?.replaces ? "Edited comment" : "New comment";
  return page(title, content, { status: problem?.status, headers: session?.headers });
}
