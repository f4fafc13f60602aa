import { safeAddress } from "../base/addresses.ts";
import { Problem } from "../base/problem.ts";
import { complain, say } from "../base/terminal.ts";
import { cleanLine } from "../base/text.ts";
import { readBuildInfo } from "../publishing/read-build.ts";
import { deployedSite } from "../services/deployed-site.ts";
import { DeskClient } from "../services/desk-client.ts";
import { ENDPOINT } from "../settings/value-formats.ts";
import type { DecisionRequest } from "../web/desk/terminal-api.ts";
import { askSecret } from "./questions.ts";

/* How the moderating commands talk to the desk, which is the running site's interface for moderators. */

export interface DeskOptions {
  site?: string;
  json?: boolean;
  reason?: string;
}

export function siteAddress({ site }: DeskOptions): string {
  const { URL: siteUrl, PORT, POSTBAG_ENDPOINT = "" } = process.env;
  const localUrl = `http://127.0.0.1:${PORT || 8080}`;
  return safeAddress(site ?? (ENDPOINT.parse(POSTBAG_ENDPOINT) || siteUrl || localUrl));
}

/** Connects to the site's desk. If the site's build names a separate server (`endpoint`), the desk is there. */
export async function openDesk(options: DeskOptions): Promise<DeskClient> {
  const { POSTBAG_TOKEN } = process.env;
  const address = siteAddress(options);
  const build = await readBuildInfo({ site: deployedSite(address) }).catch(() => undefined);
  const token = POSTBAG_TOKEN || (process.stdin.isTTY ? await askSecret("Token: ") : "");
  if (!token) throw new Problem("POSTBAG_TOKEN is not set. Set it to the moderator's token.");
  return new DeskClient(build?.endpoint ?? address, token);
}

/** Sends a batch of decisions and prints each result. Returns the decisions that failed. */
export async function sendDecisions(
  desk: DeskClient,
  requests: DecisionRequest[],
  reason?: string,
): Promise<DecisionRequest[]> {
  const decisions = requests.map(splitOffRevision);
  const { results, news: deployNews } = await desk.decide(decisions, reason);
  // `again` marks a decision that the host had no time or calls left for. Those are sent again below, unless
  // the batch made no progress at all, in which case their errors are final.
  const madeProgress = results.some(({ again }) => !again);
  const finalResults = madeProgress ? results.filter(({ again }) => !again) : results;
  for (const { id, status = "", earlier, warning, error } of finalResults) {
    if (error ?? warning) complain(`${cleanLine(id)}: ${error ?? warning ?? ""}`);
    else say(`${id}: ${earlier ? `already ${status}, so nothing was changed` : status}`);
  }
  if (deployNews) say(`In git. ${deployNews}`);
  const failures = finalResults.filter(({ error, warning }) => error ?? warning);
  const failed = decisions.filter(({ id }) => failures.some((result) => result.id === id));
  const toRetry = decisions.filter(({ id }) => !finalResults.some((result) => result.id === id));
  return toRetry.length > 0 ? [...failed, ...(await sendDecisions(desk, toRetry, reason))] : failed;
}

/** Splits an id such as `<id>.2`, which ends in the revision of the text that the moderator saw. */
function splitOffRevision(decision: DecisionRequest): DecisionRequest {
  const [id = "", revision] = decision.id.split(/\.(?=\d+$)/);
  return { ...decision, id, revision: revision ? Number(revision) : decision.revision };
}
