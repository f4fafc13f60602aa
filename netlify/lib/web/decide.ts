import { problemOf } from "../comments/problem.ts";
import type { Outcome } from "../moderation/decision.ts";
import { report } from "../moderation/effort.ts";
import { findSubmission } from "../moderation/submissions.ts";
import { decidedPage } from "./decided-page.ts";
import { type Handler, inProduction, routes, type Visit } from "./handler.ts";
import { moderationForm } from "./moderation-form.ts";
import { readForm } from "./request.ts";
import { authorise, type Session } from "./session.ts";

type Decide = (visit: Visit, id: string, form: URLSearchParams) => Promise<Outcome>;

/** Takes the moderation form. On any failure the form comes back as it was sent. */
export function decisionAt(path: string, decide: Decide): Handler {
  const handler: Handler = async (request, visit) => {
    const typed = await readForm(request);
    const id = typed.get("id") ?? "";
    let session: Session | undefined;
    try {
      await findSubmission(visit.store, id);
      session = await authorise(request, visit, typed.get("token"), id);
      const outcome = await decide(visit, id, typed);
      if ("problem" in outcome) throw outcome.problem;
      return decidedPage(outcome, session);
    } catch (error) {
      const problem = problemOf(error);
      if (problem.status === 404 || problem.status === 403) throw problem;
      if (problem.status >= 500) report("could not carry out a decision", problem);
      const submission = await findSubmission(visit.store, id).catch(() => undefined);
      if (submission && submission.status !== "waiting") {
        return decidedPage(
          { submission, earlier: true, warning: problem.message, status: problem.status },
          session,
        );
      }
      return moderationForm(visit, { id, submission, session, typed, problem });
    }
  };
  return inProduction(routes({ [`POST ${path}`]: handler }));
}
