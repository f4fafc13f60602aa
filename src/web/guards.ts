import { Problem } from "../base/problem.ts";
import type { Services } from "../ports/services.ts";
import { refuseProblems } from "../settings/reader.ts";
import { ownUrlOf } from "../settings/settings.ts";
import { respond, type Handler, type Routes } from "./handler.ts";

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
