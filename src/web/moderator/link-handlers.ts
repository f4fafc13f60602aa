import { logError, Problem, problemOf } from "../../base/problem.ts";
import { cleanText } from "../../base/text.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import { approve } from "../../moderation/approve.ts";
import type { BatchResult } from "../../moderation/outcome.ts";
import { nextWaiting } from "../../moderation/queue.ts";
import { reject } from "../../moderation/reject-and-restore.ts";
import type { ActorServices } from "../../ports/services.ts";
import { openLosses } from "../../publishing/losses.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { clockOf } from "../clock.ts";
import type { Handler } from "../handler.ts";
import { queryOf, readForm } from "../http.ts";
import { decidedPage } from "./decided-page.ts";
import { moderationForm } from "./moderation-form.ts";
import { actorOf, authorise, signedIn, type Session } from "./session.ts";
import { wordingIn } from "./submission-view.ts";

/** Shows the comment that a moderator's mail links to. It changes nothing, as mail scanners open links. */
export const openLink: Handler = async (request, visit) => {
  const id = queryOf(request).get("id") ?? "";
  // `clockOf` only prefetches the site's time zone, which the page will need.
  const [submission] = await Promise.all([requireSubmission(visit.store, id), clockOf(visit)]);
  const moderator = signedIn(request, visit);
  const session = moderator && { moderator, headers: {} };
  if (submission.status === "waiting") return moderationForm(visit, { id, submission, session });
  const losses = await openLosses(visit.store);
  const isLost = losses.some(({ commentId }) => commentId === commentIdOf(submission));
  const warning = isLost ? "Git has since lost a decision on it. The desk says more." : undefined;
  return decidedPage(visit, { submission, wasAlreadyDone: true, warning }, session);
};

/** Carries out one button's decision. `snapshot` is the submission as this request first read it. */
type Decide = (
  services: ActorServices,
  snapshot: Submission,
  form: URLSearchParams,
) => Promise<BatchResult>;

export const approveButton = (): Handler =>
  decisionHandler((services, snapshot, form) => {
    const edits = { ...wordingIn(form), path: form.get("path") ?? undefined };
    const [revision, reply] = [Number(form.get("revision")), form.get("reply") ?? undefined];
    return approve(services, [{ id: snapshot.id, snapshot, edits, revision, reply }]);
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
    const text = typed.get("comment") ?? undefined;
    let session: Session | undefined;
    try {
      const snapshot = await requireSubmission(visit.store, id);
      session = await authorise(request, visit, typed.get("token"), id);
      const [{ outcomes, rebuild }, next] = await Promise.all([
        decide({ ...visit, actor: actorOf(session, typed) }, snapshot, typed),
        nextWaiting(visit.store, id).catch(() => undefined),
        // Prefetches the site's time zone, which the page will need.
        clockOf(visit),
      ]);
      const [outcome = { problem: new Problem("Nothing was decided.") }] = outcomes;
      if ("problem" in outcome) throw outcome.problem;
      return await decidedPage(visit, { ...outcome, rebuild, text, reply, next }, session);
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
