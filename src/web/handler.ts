import { report } from "../base/concurrency.ts";
import { Problem, problemOf } from "../base/problem.ts";
import type { Services } from "../ports/services.ts";
import { requireSettings } from "../settings/settings.ts";
import { problemPage } from "./page.ts";

/** The services, and what the host knows about this request. */
export interface Visit extends Services {
  ip: string;
}

export type Handler = (request: Request, visit: Visit) => Promise<Response>;

/** Whatever a handler throws becomes a page that says so. */
export async function respond(handler: Handler, request: Request, visit: Visit): Promise<Response> {
  try {
    return await handler(request, visit);
  } catch (error) {
    const problem = problemOf(error);
    if (problem.status >= 500) report("could not answer a request", problem);
    return problemPage(problem);
  }
}

/** Picks a handler by method and path, as in `"GET /postbag/moderate"`. */
export function routes(table: Record<string, Handler>): Handler {
  return async (request, visit) => {
    const path = new URL(request.url).pathname.replace(/\/$/, "");
    const handler = table[`${request.method === "HEAD" ? "GET" : request.method} ${path}`];
    if (handler) return handler(request, visit);
    const allowed = Object.keys(table).flatMap((route) =>
      route.endsWith(` ${path}`) ? route.split(" ", 1) : [],
    );
    if (allowed.length === 0) throw new Problem("There is no such page.", 404);
    const response = problemPage(
      new Problem(`This address only takes ${allowed.join(" and ")}.`, 405),
    );
    response.headers.set("allow", allowed.join(", "));
    return response;
  };
}

/**
 * Previews share production's store and secrets, but run code that nobody has reviewed yet. A
 * superseded deploy still knows a token that has since been changed.
 */
export function inProduction(handler: Handler): Handler {
  return async (request, visit) => {
    if (visit.deploy !== "live") {
      throw new Problem(
        `A deploy preview or an earlier deploy cannot moderate. Use ${visit.settings.siteUrl}.`,
        403,
      );
    }
    requireSettings(visit.settings);
    return handler(request, visit);
  };
}
