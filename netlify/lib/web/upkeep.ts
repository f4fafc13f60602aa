import { Problem } from "../comments/problem.ts";
import { upkeep } from "../moderation/upkeep.ts";
import { type Handler, inProduction } from "./handler.ts";

export const scheduledRun: Handler = inProduction(async (_request, visit) => {
  const failed = await upkeep(visit);
  if (failed.length > 0)
    throw new Problem(`Could not ${failed.join(", ")}. The next run tries again.`);
  return new Response("Done.");
});
