import { VERCEL } from "../../hosts/worker/hosts.ts";
import type { ConnectContext, Destination } from "../connect/destination.ts";
import { addressInGeneratorConfig } from "../connect/site-address.ts";
import { CHECK_ENDPOINT, openWorkerBeside } from "../worker/beside-site.ts";
import { workerManualSteps } from "../worker/destination.ts";

export { isPostbagWorker as isSetUp } from "../worker/wrangler-config.ts";

const SITE_STEP = `${CHECK_ENDPOINT} Commit and push, and let Vercel deploy the site.`;

export const manualSteps = workerManualSteps(SITE_STEP);

export function open(start: ConnectContext): Promise<Destination> {
  return openWorkerBeside(start, {
    runtime: VERCEL,
    guessedAddress: addressInGeneratorConfig(),
    manualStep: SITE_STEP,
    adviceIfLate:
      "See its build under Deployments at https://vercel.com/dashboard. If it has no project yet, import the repository at https://vercel.com/new",
  });
}
