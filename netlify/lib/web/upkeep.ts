import { Problem } from "../comments/problem.ts";
import { requireSettings } from "../moderation/settings.ts";
import { upkeep } from "../moderation/upkeep.ts";
import type { Handler } from "./handler.ts";

/** Netlify schedules only the published deploy, but may not say so. A preview can be run by hand. */
export const scheduledRun: Handler = async (_request, visit) => {
  if (visit.deploy === "preview")
    throw new Problem("A deploy preview does no scheduled work.", 403);
  requireSettings(visit.settings);
  const failed = await upkeep(visit);
  if (failed.length > 0)
    throw new Problem(`Could not ${failed.join(", ")}. The next run tries again.`);
  return new Response("Done.");
};
