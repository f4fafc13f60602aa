import { html, type Content } from "../../base/html.ts";
import type { Problem } from "../../base/problem.ts";
import { cleanText } from "../../base/text.ts";
import type { Submission } from "../../comments/submission.ts";
import { clockOf } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { asFormAction } from "../http.ts";
import { hiddenFields, keptText, notice, page, postForm } from "../page.ts";
import { postAndParent } from "./post-and-parent.ts";
import { sessionFooter, tokenField, type Session } from "./session.ts";
import * as view from "./submission-view.ts";

/** A disabled first button. Without it, Enter or a password manager's auto-submit would press Approve. */
const NO_DEFAULT_BUTTON = html`<input type="submit" disabled hidden />`;

/** The status of a problem with the name, the website or the text. */
const INVALID = 422;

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
  const isEdited =
    cleanText(wording.markdown) !== submission?.markdown ||
    wording.name !== submission.name ||
    (wording.url ?? "") !== (submission.url ?? "");
  const isEditorOpen = isEdited || problem?.status === INVALID;
  const editor = html`<details ${isEditorOpen && "open"}>
    <summary>Edit the comment</summary>
    ${submission?.replaces ? view.textField(wording.markdown) : view.wordingFields(wording)}
  </details>`;
  const replyAndToken = [
    view.replyField(typed, submission?.source?.address),
    !session && tokenField,
  ];
  const fields = html`
    ${NO_DEFAULT_BUTTON} ${hiddenFields(Object.entries({ id, revision: String(revision) }))}
    ${submission && (await postAndParent(visit, submission, typed?.get("path") ?? submission.path))}
    ${submission && (await commentCard(visit, submission, { hasText: !isEditorOpen }))}
    ${outdatedText && keptText("The text that you sent", outdatedText)}
    ${submission?.overflow && keptText("The rest, which will not be published", submission.overflow)}
    ${isEditorOpen ? [editor, replyAndToken] : [replyAndToken, editor]}
    ${reasonAndBlock(visit, submission, typed)}
    <div class="actions pinned">
      <button class="yes">Approve</button>
      <button class="no" formaction="${asFormAction(visit.links.to("reject"))}">Reject</button>
    </div>
  `;
  const content = html`
    ${notice(visit.host.caution)}
    ${notice(problem && `${problem.message}\nThe comment is still waiting, and what you typed is below.`, "bad")}
    ${submission && view.warnings({ ...submission, ...wording }, visit)}
    ${postForm(visit.links.to("approve"), fields)} ${session && sessionFooter(visit.links)}
  `;
  const title = submission?.replaces ? "Edited comment" : "New comment";
  return page(title, content, { status: problem?.status, headers: session?.headers });
}

/** Renders the comment as readers would see it. The text is left out when the page opens with the editor. */
async function commentCard(
  visit: Visit,
  submission: Submission,
  { hasText }: { hasText: boolean },
): Promise<Content> {
  return html`<article class="card">
    <h2 dir="auto">${submission.name}</h2>
    ${view.senderLine(submission, await clockOf(visit))}
    ${await view.senderHistory(visit, submission)} ${hasText && view.commentText(submission.html)}
  </article>`;
}

function reasonAndBlock(visit: Visit, submission?: Submission, typed?: URLSearchParams): Content {
  const checkbox = (name: string, label: string): Content =>
    html`<label class="tick">
      <input type="checkbox" name="${name}" ${typed?.has(name) && "checked"} /> ${label}
    </label>`;
  const isUsed = ["reason", "block", "spam"].some((name) => typed?.get(name));
  const mayReportSpam = visit.spamFilter && !submission?.source;
  return html`<details ${isUsed && "open"}>
    <summary>Give a reason, or block</summary>
    ${view.reasonField(visit.settings, typed)}
    ${checkbox("block", "When rejecting, block this sender too")}
    ${mayReportSpam && checkbox("spam", "When rejecting, report it as spam")}
  </details>`;
}
