import { mapConcurrent } from "../../base/concurrency.ts";
import { html, type Content } from "../../base/html.ts";
import { plural } from "../../base/text.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import type { Action } from "../../moderation/batch.ts";
import { isPostponed, statusOf, type BatchResult, type Outcome } from "../../moderation/outcome.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { publishedNews } from "../moderator/published-news.ts";
import { buttonLink, hiddenFields, notice, postForm } from "../page.ts";
import { deskPage, type DeskVisit } from "./frame.ts";

const PAST_TENSE = { approve: "approved", reject: "rejected", restore: "restored" };

/** The page that says what became of each comment of a batch. */
export async function batchReport(
  visit: DeskVisit,
  action: Action,
  { outcomes, rebuild }: BatchResult,
): Promise<Response> {
  const failed = outcomes.filter((outcome) => "problem" in outcome);
  const succeeded = outcomes.filter((outcome) => "submission" in outcome);
  // `wasAlreadyDone` says that the same decision had been made before this request.
  const changed = succeeded.filter(({ wasAlreadyDone }) => !wasAlreadyDone);
  const unchanged = succeeded.filter(({ wasAlreadyDone }) => wasAlreadyDone);
  const section = async (heading: string, group: Outcome[]): Promise<Content> =>
    group.length > 0 && [
      html`<h2>${heading}</h2>`,
      await mapConcurrent(group, (outcome) => card(visit, outcome)),
    ];
  const comments = plural(changed.length, "comment");
  const isPublished = rebuild !== undefined && changed.length > 0;
  const what = changed.length > 1 ? "them" : "it";
  // A program may read the heading, so it gets the one that it always has.
  const title = `${comments} ${isPublished && visit.isFromPage ? "published" : PAST_TENSE[action]}`;
  const [lead, inGit] = [!visit.isFromPage && "Published.", "Your batch is in git."];
  const published = isPublished
    ? await publishedNews(visit, rebuild, { lead, what, inGit })
    : undefined;
  const content = html`
    ${notice(failed.length > 0 && `${plural(failed.length, "comment")} did not go through.`, "bad")}
    ${published?.news} ${continueForm(visit, outcomes.filter(isPostponed))}
    <div class="actions">
      ${buttonLink("Back to the waiting comments", visit.links.desk(), "yes")}
    </div>
    ${action === "reject" && undoForm(visit, changed)} ${published?.details}
    ${await section("Did not go through", failed)} ${await section("Went through", changed)}
    ${await section(`Already ${PAST_TENSE[action]}, so nothing was changed`, unchanged)}
  `;
  return deskPage(visit, title, content, { status: statusOf(outcomes) });
}

function undoForm({ links }: DeskVisit, rejected: Outcome[]): Content {
  const ids = hiddenFields(rejected.map(({ id }) => ["id", id]));
  const content = html`${ids}<button name="action" value="restore">Undo</button>`;
  return rejected.length > 0 && postForm(links.desk("decide"), content, "actions");
}

/** Renders a button that resubmits the comments for which this request ran out of time or of calls. */
function continueForm({ links, fields }: DeskVisit, postponed: Outcome[]): Content {
  if (postponed.length === 0) return undefined;
  const content = html` ${hiddenFields(postponed.map(({ id }) => ["id", id]))}
    ${hiddenFields([...fields].filter(([name]) => /^(revision-|reason$|spam$)/.test(name)))}
    <button class="yes" name="action" value="${fields.get("action")}">
      Go on with ${plural(postponed.length, "comment")}
    </button>`;
  return postForm(links.desk("decide"), content, "actions");
}

async function card(visit: DeskVisit, outcome: Outcome): Promise<Content> {
  const submission =
    "submission" in outcome
      ? outcome.submission
      : await requireSubmission(visit.store, outcome.id).catch(() => undefined);
  return html`<article class="card">
    ${
      submission &&
      html`<p>
          <a href="${visit.links.moderation(submission.id)}" dir="auto"
            >${submission.name || "A comment"}</a
          >
          <span class="faint">on <bdi>${submission.post?.title ?? "an unknown post"}</bdi></span>
        </p>
        <p class="faint" dir="auto">${excerptOf(submission.html, 100)}</p>`
    }
    ${notice("problem" in outcome ? outcome.problem.message : outcome.warning)}
  </article>`;
}
