import { logError, Problem, problemOf } from "../base/problem.ts";
import type { Services } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import { refuseProblems } from "../settings/reader.ts";
import { ownUrlOf } from "../settings/settings.ts";
import { json } from "./http.ts";
import { problemPage } from "./page.ts";

/** The services, and what the host knows about this request. */
export interface Visit extends Services {
  ip: string;
  links: Links;
}

export type Handler = (request: Request, visit: Visit) => Promise<Response>;

/** Whatever a handler throws becomes a page that says so, or for a program `{ "error" }`. */
export async function respond(
  handler: Handler,
  request: Request,
  services: Omit<Visit, "links">,
): Promise<Response> {
  try {
    return await handler(request, { ...services, links: Links.inPages(services.settings) });
  } catch (error) {
    const problem = problemOf(error);
    if (problem.status >= 500) logError("could not answer a request", problem);
    return new URL(request.url).pathname.includes("/api/")
      ? json({ error: problem.message }, { status: problem.status })
      : problemPage(problem);
  }
}

/** Handlers by method and path, as in `"GET /postbag/moderate"`. */
export type Routes = Record<string, Handler>;

export function router(table: Routes): Handler {
  return (request, visit) => {
    const handler = handlerFor(table, request.method, new URL(request.url).pathname);
    return handler?.(request, visit) ?? Promise.reject(new Problem("There is no such page.", 404));
  };
}

/** Nothing, for a request that is not Postbag's. The path `*` stands for all that have no route. */
export function handlerFor(table: Routes, method: string, pathname: string): Handler | undefined {
  // Whatever sub-path stands before it, so that a link outlives a change of that.
  const path = pathname.replace(/^.*(?=\/postbag\/.)|\/$/g, "");
  const handler = table[`${method === "HEAD" ? "GET" : method} ${path}`];
  if (handler) return handler;
  const allowed = Object.keys(table).flatMap((route) =>
    route.endsWith(` ${path}`) ? route.split(" ", 1) : [],
  );
  if (allowed.length === 0) return table[`${method} *`];
  const refusal = problemPage(
    new Problem(`This address only takes ${allowed.join(" and ")}.`, 405),
  );
  refusal.headers.set("allow", allowed.join(", "));
  return () => Promise.resolve(refusal);
}

function wrapped(table: Routes, wrap: (handler: Handler) => Handler): Routes {
  return Object.fromEntries(
    Object.entries(table).map(([route, handler]) => [route, wrap(handler)]),
  );
}

/** For the routes that take no cookie: the site's pages may read them from another origin. */
export function openToPages(table: Routes): Routes {
  return wrapped(table, (handler) => async (request, visit) => {
    const response = await respond(handler, request, visit);
    if (visit.settings.endpoint) response.headers.set("access-control-allow-origin", "*");
    return response;
  });
}

/**
 * Previews share production's store and secrets, but run code that nobody has reviewed yet. A
 * superseded deploy still knows a token that has since been changed.
 */
export function inProduction(table: Routes): Routes {
  return wrapped(table, (handler) => async (request, visit) => {
    if (visit.deploy !== "live") {
      throw new Problem(
        `A deploy preview or an earlier deploy cannot moderate. Use ${ownUrlOf(visit.settings)}.`,
        403,
      );
    }
    requireSettings(visit);
    return handler(request, visit);
  });
}

export function requireSettings({ settings: { problems }, host }: Services): void {
  refuseProblems(problems, host.settingsAdvice);
}
