import { mapConcurrent } from "../../base/concurrency.ts";
import { html, type Content } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { plural } from "../../base/text.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import { ACTIONS, decideAll } from "../../moderation/batch.ts";
import { isPostponed, statusOf, type Outcome } from "../../moderation/outcome.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { buttonLink, hiddenFields, notice } from "../page.ts";
import { deskPage, type DeskHandler, type DeskVisit } from "./frame.ts";

const PAST_TENSE = { approve: "approved", reject: "rejected", restore: "restored" };

/** Approves, rejects or restores the comments that a moderator has ticked, and shows the result for each. */
export const decideSelected: DeskHandler = async (visit) => {
  const { fields } = visit;
  const action = ACTIONS.find((known) => known === fields.get("action"));
  if (!action) throw new Problem("The form does not say what to do. Nothing was changed.", 400);
  const ids = [...new Set(fields.getAll("id"))];
  const spam = fields.has("spam");
  const revisionOf = (id: string): number => Number(fields.get(`revision-${id}`));
  const choices = ids.map((id) => ({ id, action, revision: revisionOf(id), spam }));
  if (choices.length === 0) {
    const advice = notice("No comment was selected. Tick some first.", "bad");
    return deskPage(visit, "Nothing to do", advice, 400);
  }
  const { outcomes, rebuild } = await decideAll(visit, choices);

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
  const content = html`
    ${notice(failed.length > 0 && `${plural(failed.length, "comment")} did not go through.`, "bad")}
    ${notice(rebuild !== undefined && changed.length > 0 && `Your batch is in git. ${visit.clock.describeRebuild(rebuild)}`, "good")}
    ${continueForm(visit, outcomes.filter(isPostponed))}
    <div class="actions">
      ${buttonLink("Back to the waiting comments", visit.links.desk(), "yes")}
    </div>
    ${await section("Did not go through", failed)} ${await section("Went through", changed)}
    ${await section(`Already ${PAST_TENSE[action]}, so nothing was changed`, unchanged)}
  `;
  const title = `${plural(changed.length, "comment")} ${PAST_TENSE[action]}`;
  return deskPage(visit, title, content, statusOf(outcomes));
};

/** Renders a button that resubmits the comments for which this request ran out of time or of calls. */
function continueForm({ links, fields }: DeskVisit, postponed: Outcome[]): Content {
  if (postponed.length === 0) return undefined;
  return html`<form class="actions" method="post" action="${links.desk("decide")}">
    ${hiddenFields(postponed.map(({ id }) => ["id", id]))}
    ${hiddenFields([...fields].filter(([name]) => /^(revision-|reason$|spam$)/.test(name)))}
    <button class="yes" name="action" value="${fields.get("action")}">
      Go on with ${plural(postponed.length, "comment")}
    </button>
  </form>`;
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
