import { html } from "../../base/html.ts";
import { problemOf, type Problem } from "../../base/problem.ts";
import { clockOf } from "../clock.ts";
import type { Handler } from "../handler.ts";
import { queryOf, readForm } from "../http.ts";
import * as auth from "../moderator/session.ts";
import { hiddenFields, notice, page, problemPage, redirect } from "../page.ts";
import type { DeskHandler } from "./frame.ts";

/** Guards a moderator's page. Anyone not signed in is asked for the token, and their request then continues. */
export function requireSignIn(handler: DeskHandler): Handler {
  return async (request, visit) => {
    const { pathname, search } = new URL(request.url);
    const pageName = pathname.replace(/^.*\/postbag\/desk\/?|\/$/g, "");
    const proceed = async (session: auth.Session, fields: URLSearchParams): Promise<Response> => {
      const [actor, clock] = [auth.actorOf(session, fields), await clockOf(visit)];
      return handler({ ...visit, session, fields, actor, clock, pageName });
    };
    if (request.method !== "POST") {
      const moderator = auth.signedIn(request, visit);
      return moderator
        ? proceed({ moderator, headers: {} }, queryOf(request))
        : signInPage(visit.links.desk(), new URLSearchParams({ to: pathname + search }));
    }
    const fields = await readForm(request);
    let session: auth.Session;
    try {
      session = await auth.authorise(request, visit, fields.get("token"));
    } catch (error) {
      const problem = problemOf(error);
      return problem.status === 403 ? problemPage(problem) : signInPage(pathname, fields, problem);
    }
    return proceed(session, fields);
  };
}

/** Runs once the token is accepted. Redirects to the page first asked for, if that is a moderator's page. */
export const redirectAfterSignIn: DeskHandler = (visit) => {
  const { fields, session } = visit;
  const to = fields.get("to") ?? "";
  const isPrintableAscii = /^[!-~]+$/.test(to);
  const isOnDesk = to.startsWith(visit.links.desk()) && isPrintableAscii;
  return Promise.resolve(redirect(isOnDesk ? to : visit.links.desk(), session.headers));
};

/** The sign-in form. It resends the request's fields, so that no typed text is lost when a cookie expires. */
function signInPage(action: string, fields: URLSearchParams, problem?: Problem): Response {
  const content = html`${notice(problem?.message, "bad")}
    <form method="post" action="${action}">
      ${hiddenFields(auth.withoutCredentials(fields))} ${auth.tokenField}
      <div class="actions"><button class="yes">Sign in</button></div>
    </form>`;
  return page("Postbag desk", content, { status: problem?.status });
}
