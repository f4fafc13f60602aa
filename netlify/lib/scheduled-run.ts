import { Problem } from "../../src/base/problem.ts";
import { upkeep } from "../../src/moderation/upkeep.ts";
import { type Handler, requireSettings } from "../../src/web/handler.ts";

/** Netlify schedules only the published deploy, but may not say so. A preview can be run by hand. */
export const scheduledRun: Handler = async (_request, visit) => {
  if (visit.deploy === "preview")
    throw new Problem("A deploy preview does no scheduled work.", 403);
  requireSettings(visit);
  const failed = await upkeep(visit);
  if (failed.length > 0)
    throw new Problem(`Could not ${failed.join(", ")}. The next run tries again.`);
  return new Response("Done.");
};
