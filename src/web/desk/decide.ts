import { html } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { ACTIONS, decideAll } from "../../moderation/batch.ts";
import { statusOf, type Outcome } from "../../moderation/outcome.ts";
import { shouldShareDeploy } from "../../publishing/deploy-budget.ts";
import { findSubmission } from "../../store/submissions.ts";
import { buttonLink, notice, redirect } from "../page.ts";
import { batchReport } from "./batch-report.ts";
import { deskPage, type DeskHandler, type DeskVisit } from "./frame.ts";
import { QUEUES, routeOf, type Queue } from "./queue-page.ts";
import { RESULT_ID } from "./tap-result.ts";

/**
 * Approves, rejects or restores comments. A button that belongs to one comment says in the field `back` where it
 * stood: in which list, or on the comment's own "form". Anything else is a batch, and is answered with a report.
 */
export const decide: DeskHandler = async (visit) => {
  const { fields, links, session } = visit;
  const action = ACTIONS.find((known) => known === fields.get("action"));
  if (!action) throw new Problem("The form does not say what to do. Nothing was changed.", 400);
  const ids = [...new Set(fields.getAll("id"))];
  const spam = fields.has("spam");
  const revisionOf = (id: string): number => Number(fields.get(`revision-${id}`));
  const choices = ids.map((id) => ({ id, action, revision: revisionOf(id), spam }));
  if (choices.length === 0) {
    const advice = notice("No comment was selected. Go back, and tick some first.", "bad");
    return deskPage(visit, "Nothing to do", advice, { status: 400 });
  }
  const queue = QUEUES.find((known) => known === fields.get("back"));
  const isApprovingTap = queue !== undefined && action === "approve";
  const moreToCome = fields.has("more");
  const sharesDeploy = isApprovingTap && (await shouldShareDeploy(visit, { moreToCome }));
  const result = await decideAll(visit, choices, { sharesDeploy });

  const [outcome] = result.outcomes;
  if (visit.isFromPage && outcome) {
    if (queue) return backToList(visit, queue, outcome);
    if (fields.get("back") === "form" && "submission" in outcome)
      return redirect(links.moderation(outcome.id), session.headers);
  }
  return batchReport(visit, action, result);
};

/** Leads to the place in the list where the comment stood. If something went wrong, a page says so first. */
async function backToList(visit: DeskVisit, queue: Queue, outcome: Outcome): Promise<Response> {
  const { fields, links, session } = visit;
  const field = (name: string): string => fields.get(name) ?? "";
  const place = { path: field("path"), page: field("page"), at: field("at"), done: outcome.id };
  const url = `${links.desk(routeOf(queue), place)}#${RESULT_ID}`;
  const message = "problem" in outcome ? outcome.problem.message : outcome.warning;
  if (!message) return redirect(url, session.headers);
  const { name } = (await findSubmission(visit.store, outcome.id).catch(() => undefined)) ?? {};
  const content = html`${name && html`<p class="faint">The comment by <bdi>${name}</bdi></p>`}
    ${notice(message, "bad")}
    <div class="actions stacked">
      ${buttonLink("Back to the list", url, "yes")}
      ${buttonLink("Open the comment", links.moderation(outcome.id))}
    </div>`;
  const title = "problem" in outcome ? "That did not work" : "That needs a look";
  return deskPage(visit, title, content, { status: statusOf([outcome]) });
}
