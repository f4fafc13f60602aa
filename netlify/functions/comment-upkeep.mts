import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/adapter.ts";
import { scheduledRun } from "../lib/scheduled-run.ts";

export default onNetlify(scheduledRun);

export const config: Config = { schedule: "@hourly" };
