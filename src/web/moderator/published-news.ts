import { html, type Content, type Html } from "../../base/html.ts";
import { isRecord } from "../../base/json.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { rebuildTimeOf, type RebuildTime } from "../../publishing/deploy-budget.ts";
import { readBuildInfo } from "../../publishing/read-build.ts";
import { clockOf } from "../clock.ts";
import { notice } from "../page.ts";

/* Tells a moderator when readers will see a change. */

/** When the site is rebuilt with a change. It is undefined if that cannot be found out. */
export type When = RebuildTime | "built" | undefined;

/** Looks up when an approved comment reaches the built pages. Never throws. */
export function whenBuilt(services: Services, submission: Submission): Promise<When> {
  return rebuildTimeOf(services, submission.path, commentIdOf(submission)).catch(() => undefined);
}

/** `what` names the change, as in “it” or “them”. */
export async function whenReadersSee(services: Services, when: When, what = "it"): Promise<string> {
  if (when === undefined) return "";
  if (when === "built") return `Readers see ${what} now.`;
  if (when === "now") return `Readers will see ${what} in a minute or two.`;
  const look = (await readBuildInfo(services).catch(() => undefined))?.look;
  const hasScript = !isRecord(look) || look.script !== false;
  const time = (await clockOf(services)).timeOfRebuild(when);
  return hasScript
    ? `Readers see ${what} now; those without JavaScript, ${time}.`
    : `Readers will see ${what} ${time}.`;
}

/** Renders that news in a box, after any `lead`. `details` is a fold with the sentence `inGit`, and what is known of the rebuild. */
export async function publishedNews(
  services: Services,
  when: When,
  { lead, what, inGit }: { lead?: string | false; what?: string; inGit: string },
): Promise<{ news: Content; details: Html }> {
  const isPending = when !== undefined && when !== "built";
  const rebuild = isPending && (await clockOf(services)).describeRebuild(when);
  const sentences = [when !== undefined && lead, await whenReadersSee(services, when, what)];
  return {
    news: notice(sentences.filter(Boolean).join(" "), "good"),
    details: html`<details>
      <summary>Details</summary>
      <p class="faint">${inGit} ${rebuild}</p>
    </details>`,
  };
}
