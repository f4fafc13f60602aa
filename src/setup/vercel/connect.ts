import { VERCEL } from "../../hosts/worker/hosts.ts";
import type { ConnectContext, Destination } from "../connect/destination.ts";
import { urlInGeneratorConfig } from "../connect/site-address.ts";
import { CHECK_ENDPOINT, workerDestination } from "../worker/beside-site.ts";
import { workerManualSteps } from "../worker/destination.ts";

export { isPostbagWorker as isSetUp } from "../worker/wrangler-config.ts";

const SITE_STEP = `${CHECK_ENDPOINT} Commit and push, and let Vercel deploy the site.`;

export const manualSteps = workerManualSteps(SITE_STEP);

/** Starts `connect` for a site on Vercel, where Postbag runs in a Cloudflare Worker beside the site. */
export function open(context: ConnectContext): Promise<Destination> {
  return workerDestination(context, {
    runtime: VERCEL,
    guessedUrl: urlInGeneratorConfig(),
    manualStep: SITE_STEP,
    adviceIfLate:
      "See its build under Deployments at https://vercel.com/dashboard. If it has no project yet, import the repository at https://vercel.com/new",
  });
}
