import { Problem } from "../../src/base/problem.ts";
import { requireNoneFailed, upkeep } from "../../src/hosts/upkeep.ts";
import { requireSettings, type Handler } from "../../src/web/handler.ts";

/** Netlify schedules only the published deploy, but may not say so. A preview can be run by hand. */
export const scheduledRun: Handler = async (_request, visit) => {
  if (visit.deploy === "preview")
    throw new Problem("A deploy preview does no scheduled work.", 403);
  requireSettings(visit);
  requireNoneFailed(await upkeep(visit));
  return new Response("Done.");
};
