import { html, type Content } from "../../base/html.ts";
import { problemOf } from "../../base/problem.ts";
import { clockOf } from "../clock.ts";
import type { Handler } from "../handler.ts";
import { isFromPage, queryOf, readForm } from "../http.ts";
import * as auth from "../moderator/session.ts";
import { hiddenFields, notice, page, postForm, problemPage, redirect } from "../page.ts";
import type { DeskHandler } from "./frame.ts";

const TITLE = "Postbag desk";

/** Guards a moderator's page. Anyone not signed in is asked for the token, and their request then continues. */
export function requireSignIn(handler: DeskHandler): Handler {
  return async (request, visit) => {
    const { pathname, search } = new URL(request.url);
    const pageName = pathname.replace(/^.*\/postbag\/desk\/?|\/$/g, "");
    const proceed = async (session: auth.Session, fields: URLSearchParams): Promise<Response> => {
      const [actor, clock] = [auth.actorOf(session, fields), await clockOf(visit)];
      return handler({
        ...visit,
        session,
        fields,
        actor,
        clock,
        pageName,
        isFromPage: isFromPage(request),
      });
    };
    if (request.method !== "POST") {
      const moderator = auth.signedIn(request, visit);
      const query = queryOf(request);
      if (moderator) return proceed({ moderator, headers: {} }, query);
      const form = signInForm(visit.links.desk(), new URLSearchParams({ to: pathname + search }));
      return query.has("signed-out")
        ? page("Signed out", [html`<p>${auth.SIGNED_OUT}</p>`, form])
        : page(TITLE, form);
    }
    const fields = await readForm(request);
    let session: auth.Session;
    try {
      session = await auth.authorise(request, visit, fields.get("token"));
    } catch (error) {
      const problem = problemOf(error);
      if (problem.status === 403) return problemPage(problem);
      const content = [notice(problem.message, "bad"), signInForm(pathname, fields)];
      return page(TITLE, content, { status: problem.status });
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
function signInForm(action: string, fields: URLSearchParams): Content {
  const content = html`${hiddenFields(auth.withoutCredentials(fields))} ${auth.tokenField}
    <div class="actions"><button class="yes">Sign in</button></div>`;
  return postForm(action, content);
}
