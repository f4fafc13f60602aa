import { logError, Problem, problemOf } from "../../base/problem.ts";
import { cleanText } from "../../base/text.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import { approve } from "../../moderation/approve.ts";
import type { BatchResult } from "../../moderation/outcome.ts";
import { nextWaiting } from "../../moderation/queue.ts";
import { reject } from "../../moderation/reject-and-restore.ts";
import type { ActorServices } from "../../ports/services.ts";
import { shouldShareDeploy } from "../../publishing/deploy-budget.ts";
import { openLosses } from "../../publishing/losses.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { clockOf } from "../clock.ts";
import type { Handler } from "../handler.ts";
import { isFromPage, queryOf, readForm } from "../http.ts";
import { redirect } from "../page.ts";
import { decidedPage } from "./decided-page.ts";
import { moderationForm } from "./moderation-form.ts";
import { whenBuilt } from "./published-news.ts";
import { actorOf, authorise, signedIn, type Session } from "./session.ts";
import { wordingIn } from "./submission-view.ts";

/**
 * Shows the comment that a moderator's mail links to. It changes nothing, as mail scanners open links.
 * The form's buttons lead back here, with the status that they gave the comment as `done`.
 */
export const openLink: Handler = async (request, visit) => {
  const query = queryOf(request);
  const id = query.get("id") ?? "";
  // `clockOf` only prefetches the site's time zone, which the page will need.
  const [submission] = await Promise.all([requireSubmission(visit.store, id), clockOf(visit)]);
  const moderator = signedIn(request, visit);
  const session = moderator && { moderator, headers: {} };
  const { status } = submission;
  if (status === "waiting") return moderationForm(visit, { id, submission, session });
  const [losses, rebuild, next] = await Promise.all([
    openLosses(visit.store),
    status === "approved" ? whenBuilt(visit, submission) : undefined,
    session && nextWaiting(visit.store, id).catch(() => undefined),
  ]);
  if (losses.some(({ commentId }) => commentId === commentIdOf(submission))) {
    const warning = "Git has since lost a decision on it. The desk says more.";
    return decidedPage(visit, { submission, wasAlreadyDone: true, warning, next }, session);
  }
  const isResult = (status === "approved" || status === "rejected") && query.get("done") === status;
  return decidedPage(visit, { submission, wasAlreadyDone: !isResult, rebuild, next }, session);
};

/** Carries out one button's decision. `snapshot` is the submission as this request first read it. */
type Decide = (
  services: ActorServices,
  snapshot: Submission,
  form: URLSearchParams,
  options: { sharesDeploy: boolean },
) => Promise<BatchResult>;

export const approveButton = (): Handler =>
  decisionHandler((services, snapshot, form, options) => {
    const edits = { ...wordingIn(form), path: form.get("path") ?? undefined };
    const [revision, reply] = [Number(form.get("revision")), form.get("reply") ?? undefined];
    return approve(services, [{ id: snapshot.id, snapshot, edits, revision, reply }], options);
  });

export const rejectButton = (): Handler =>
  decisionHandler(async (services, { id }, form) => ({
    outcomes: [await reject(services, { id, block: form.has("block"), spam: form.has("spam") })],
  }));

/** Makes the handler for a button of the moderation form. After a failure, what was typed is shown again. */
function decisionHandler(decide: Decide): Handler {
  return async (request, visit) => {
    const typed = await readForm(request);
    const id = typed.get("id") ?? "";
    const reply = cleanText(typed.get("reply") ?? "");
    let session: Session | undefined;
    try {
      const isTap = isFromPage(request);
      const [snapshot, sharesDeploy] = await Promise.all([
        requireSubmission(visit.store, id),
        isTap && shouldShareDeploy(visit, { moreToCome: false }),
      ]);
      session = await authorise(request, visit, typed.get("token"), id);
      const [{ outcomes, rebuild }, next] = await Promise.all([
        decide({ ...visit, actor: actorOf(session, typed) }, snapshot, typed, { sharesDeploy }),
        isTap ? undefined : nextWaiting(visit.store, id).catch(() => undefined),
        // Prefetches the site's time zone, which the page will need.
        clockOf(visit),
      ]);
      const [outcome = { problem: new Problem("Nothing was decided.") }] = outcomes;
      if ("problem" in outcome) throw outcome.problem;
      const { submission, wasAlreadyDone, warning } = outcome;
      // The comment's own page shows the result, unless there is more to say than its state.
      if (isTap && !warning && (!reply || reply === submission.reply)) {
        const done = wasAlreadyDone ? undefined : submission.status;
        return redirect(visit.links.to("moderate", { id, done }), session.headers);
      }
      const typedText = cleanText(typed.get("comment") ?? "");
      const text = typedText === snapshot.markdown ? undefined : typedText;
      const decided = { ...outcome, isForProgram: !isTap, rebuild, text, reply, next };
      return await decidedPage(visit, decided, session);
    } catch (error) {
      const problem = problemOf(error);
      // An unknown id (404) or a request from another site (403) gets a plain error page, and no form.
      if (problem.status === 404 || problem.status === 403) throw problem;
      if (problem.status >= 500) logError("could not carry out a decision", problem);
      const submission = await requireSubmission(visit.store, id).catch(() => undefined);
      // Another request may have decided the comment, or this one may have failed after deciding it.
      if (submission && submission.status !== "waiting") {
        const { message: warning, status } = problem;
        return decidedPage(
          visit,
          { submission, wasAlreadyDone: true, warning, status, reply },
          session,
        );
      }
      return moderationForm(visit, { id, submission, session, typed, problem });
    }
  };
}
