import { Problem } from "../../src/base/problem.ts";
import { requireNoneFailed, upkeep } from "../../src/hosts/upkeep.ts";
import { requireSettings, type Handler } from "../../src/web/handler.ts";

/**
 * Runs the hourly upkeep. Only previews, which can be run by hand, are refused: Netlify schedules only the
 * published deploy, but may not mark it as published.
 */
export const scheduledRun: Handler = async (_request, visit) => {
  if (visit.deploy === "preview")
    throw new Problem("A deploy preview does no scheduled work.", 403);
  requireSettings(visit);
  requireNoneFailed(await upkeep(visit));
  return new Response("Done.");
};
