import { logError, Problem, problemOf } from "../base/problem.ts";
import type { Services } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import { throwIfProblems } from "../settings/reader.ts";
import { postbagUrlOf } from "../settings/settings.ts";
import { json } from "./http.ts";
import { problemPage } from "./page.ts";

/** What a handler gets beside the request: the host's services, the client's IP address and a URL builder. */
export interface Visit extends Services {
  ip: string;
  links: Links;
}

export type Handler = (request: Request, visit: Visit) => Promise<Response>;

/** Runs a handler. An error that it throws becomes an error page, or JSON `{ "error" }` on an API route. */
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

/** Finds a request's handler, or returns undefined. The path `*` matches any path that has no route. */
export function handlerFor(table: Routes, method: string, pathname: string): Handler | undefined {
  // Strips a trailing slash, and any sub-path before /postbag/, so that links survive a change of sub-path.
  const path = pathname.replace(/^.*(?=\/postbag\/.)|\/$/g, "");
  const handler = table[`${method === "HEAD" ? "GET" : method} ${path}`];
  if (handler) return handler;
  const routesOfPath = Object.keys(table).filter((route) => route.endsWith(` ${path}`));
  if (routesOfPath.length === 0) return table[`${method} *`];
  const allowed = routesOfPath.map((route) => route.split(" ")[0]);
  const problem = new Problem(`This address only takes ${allowed.join(" and ")}.`, 405);
  const refusal = problemPage(problem);
  refusal.headers.set("allow", allowed.join(", "));
  return () => Promise.resolve(refusal);
}

function wrapped(table: Routes, wrap: (handler: Handler) => Handler): Routes {
  const entries = Object.entries(table);
  return Object.fromEntries(entries.map(([route, handler]) => [route, wrap(handler)]));
}

/** Allows cross-origin reads, if Postbag and the site differ in origin. Only for routes with no cookie. */
export function withCors(table: Routes): Routes {
  return wrapped(table, (handler) => async (request, visit) => {
    const response = await respond(handler, request, visit);
    if (visit.settings.endpoint) response.headers.set("access-control-allow-origin", "*");
    return response;
  });
}

/**
 * Restricts routes to the live deploy. A deploy preview shares production's store and secrets, but runs code
 * that nobody has reviewed yet. A superseded deploy may still know a token that has since been changed.
 */
export function productionOnly(table: Routes): Routes {
  return wrapped(table, (handler) => async (request, visit) => {
    if (visit.deploy !== "live") {
      const url = postbagUrlOf(visit.settings);
      throw new Problem(`A deploy preview or an earlier deploy cannot moderate. Use ${url}.`, 403);
    }
    requireSettings(visit);
    return handler(request, visit);
  });
}

/** Throws if a setting is missing or invalid. */
export function requireSettings({ settings: { problems }, host }: Services): void {
  throwIfProblems(problems, host.settingsAdvice);
}
