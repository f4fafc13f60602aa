import { html } from "../../base/html.ts";
import { problemOf, type Problem } from "../../base/problem.ts";
import { clockOf } from "../clock.ts";
import type { Handler } from "../handler.ts";
import { queryOf, readForm } from "../http.ts";
import { actorOf, authorise, signedIn, tokenField, type Session } from "../moderator/session.ts";
import { hiddenFields, notice, page, problemPage, redirect } from "../page.ts";
import type { DeskHandler } from "./frame.ts";

/** Asks anyone else for the token, and then goes on with what they came for. */
export function behindToken(handler: DeskHandler): Handler {
  return async (request, visit) => {
    const { pathname, search } = new URL(request.url);
    const pageName = pathname.replace(/^.*\/postbag\/desk\/?|\/$/g, "");
    const goOn = async (session: Session, fields: URLSearchParams): Promise<Response> => {
      const [actor, clock] = [actorOf(session, fields), await clockOf(visit)];
      return handler({ ...visit, session, fields, actor, clock, pageName });
    };
    if (request.method !== "POST") {
      const moderator = signedIn(request, visit);
      return moderator
        ? goOn({ moderator, headers: {} }, queryOf(request))
        : signInPage(visit.links.desk(), new URLSearchParams({ to: pathname + search }));
    }
    const fields = await readForm(request);
    let session: Session;
    try {
      session = await authorise(request, visit, fields.get("token"));
    } catch (error) {
      const problem = problemOf(error);
      return problem.status === 403 ? problemPage(problem) : signInPage(pathname, fields, problem);
    }
    return goOn(session, fields);
  };
}

export const signIn: DeskHandler = (visit) => {
  const { fields, session } = visit;
  const to = fields.get("to") ?? "";
  const isOnDesk = to.startsWith(visit.links.desk()) && /^[!-~]+$/.test(to);
  return Promise.resolve(redirect(isOnDesk ? to : visit.links.desk(), session.headers));
};

/** Carries the fields along, so that a cookie that has run out costs no typed text. */
function signInPage(action: string, fields: URLSearchParams, problem?: Problem): Response {
  const kept = [...fields].filter(([name]) => name !== "token" && name !== "username");
  const content = html`${notice(problem?.message, "bad")}
    <form method="post" action="${action}">
      ${hiddenFields(kept)} ${tokenField}
      <div class="actions"><button class="yes">Sign in</button></div>
    </form>`;
  return page("Postbag desk", content, { status: problem?.status });
}
