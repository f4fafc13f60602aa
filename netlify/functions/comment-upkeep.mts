import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { scheduledRun } from "../lib/web/upkeep.ts";

export default onNetlify(scheduledRun);

export const config: Config = { schedule: "@hourly" };
