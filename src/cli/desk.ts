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

/* How the commands that moderate talk to the desk, which is the running site's interface for moderators. */

export interface SiteOption {
  site?: string;
}

export async function openDesk({ site }: SiteOption): Promise<DeskClient> {
  const { URL: siteUrl, PORT, POSTBAG_TOKEN, POSTBAG_ENDPOINT = "" } = process.env;
  const given = safeAddress(
    site ?? (ENDPOINT.parse(POSTBAG_ENDPOINT) || siteUrl || `http://127.0.0.1:${PORT || 8080}`),
  );
  const build = await readBuildInfo({ site: deployedSite(given) }).catch(() => undefined);
  const token = POSTBAG_TOKEN || (process.stdin.isTTY ? await askSecret("Token: ") : "");
  if (!token) throw new Problem("POSTBAG_TOKEN is not set. Set it to the moderator's token.");
  return new DeskClient(build?.endpoint ?? given, token);
}

/** Sends a batch of decisions and prints each result. Returns the decisions that failed. */
export async function sendDecisions(
  desk: DeskClient,
  given: DecisionRequest[],
  reason?: string,
): Promise<DecisionRequest[]> {
  const decisions = given.map((decision) => {
    // An id may end in the revision that the moderator saw, as in `<id>.2`.
    const [id = "", revision] = decision.id.split(/\.(?=\d+$)/);
    return { ...decision, id, revision: revision ? Number(revision) : decision.revision };
  });
  const { results: all, news } = await desk.decide(decisions, reason);
  // `again` marks a decision that the host postponed. Those are sent again, unless all were postponed.
  const results = all.every(({ again }) => again) ? all : all.filter(({ again }) => !again);
  const rest = decisions.filter(({ id }) => !results.some((result) => result.id === id));
  for (const { id, status = "", earlier, warning, error } of results) {
    if (error ?? warning) complain(`${cleanLine(id)}: ${error ?? warning ?? ""}`);
    else say(`${id}: ${earlier ? `already ${status}, so nothing was changed` : status}`);
  }
  if (news) say(`In git. ${news}`);
  const failed = results.filter(({ error, warning }) => error ?? warning).map(({ id }) => id);
  const failedLater = rest.length > 0 ? await sendDecisions(desk, rest, reason) : [];
  return [...decisions.filter(({ id }) => failed.includes(id)), ...failedLater];
}
