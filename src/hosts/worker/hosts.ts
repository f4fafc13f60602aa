import { isLoopback } from "../../base/addresses.ts";
import { SECOND } from "../../base/time.ts";
import { UNKNOWN_HOST } from "../../build/options-file.ts";
import { checkDeployedForm } from "../../checks/deployed-form.ts";
import { bad, good, warn } from "../../checks/findings.ts";
import type { Host, Services, Verdict } from "../../ports/services.ts";
import { SettingsReader, type Environment } from "../../settings/reader.ts";
import {
  postbagUrlOf,
  readAkismet,
  readGitHub,
  readSettings,
  type HostedSettings,
} from "../../settings/settings.ts";

/** What is common to all the hosts on which Postbag runs in a Cloudflare Worker. */
const WORKER = {
  skipTag: "[skip ci]",
  // The free plan allows 100,000 rows a day to be written, and a comment takes some 20 in its life.
  visitsPerDay: 1000,
  restoreWritesPerDay: 70_000,
  settingsAdvice:
    "Settings are the Worker's secrets. Set them with npx wrangler secret bulk <file>, or on Cloudflare " +
    "under Workers & Pages → your Worker → Settings → Variables and Secrets.",
  secretInCommentAdvice:
    "The commit may be refused, or git keeps it for good. Take it out before approving.",
  checks: { Form: checkFormAction },
  warningFor,
};

/**
 * The host for a Worker that serves the site's files too. It has no cache: with one, Cloudflare would count
 * every request for a page or a file against the daily limit of 100,000.
 */
export const CLOUDFLARE: Host = {
  ...WORKER,
  skipTagFirst: true,
  trialAdvice: {
    refused: "Add the form's action to run_worker_first in wrangler.jsonc, and deploy again.",
    lost: "Check that URL is this Worker's address, and read its log under Workers & Pages → your Worker → Logs.",
  },
};

/** Describes a Worker whose site is served by another host. `waitForDeploy` ends the advice to the owner. */
function besideSite(waitForDeploy: string): Host {
  return {
    ...WORKER,
    isBesideSite: true,
    cacheHeaders: ({ seconds, tag }) => ({
      "cloudflare-cdn-cache-control": `public, max-age=${seconds}`,
      ...(tag && { "cache-tag": tag }),
    }),
    // Cloudflare allows five purges a minute.
    purgePause: 13 * SECOND,
    trialAdvice: {
      refused: `Set the option endpoint to the Worker's address, push, and ${waitForDeploy}.`,
      lost: `The option endpoint may name another Worker. Mend it, push, and ${waitForDeploy}.`,
      uncached: warn(
        "Cloudflare does not keep the API's answers, so each reader who gets to the comments wakes the " +
          'Durable Object. See that wrangler.jsonc has "cache": { "enabled": true }.',
      ),
    },
  };
}

export const GITHUB_PAGES = besideSite("wait for the workflow under Actions on GitHub");
export const VERCEL = besideSite("wait for the build under Deployments on Vercel");
export const OTHER_HOST = besideSite("wait for the site to be deployed");

/** The static host that `SITE_HOST` names. The configuration for GitHub Pages names none. */
export function staticHostNamed(name: string | undefined): Host {
  if (!name) return GITHUB_PAGES;
  return name === "vercel" ? VERCEL : OTHER_HOST;
}

/** Reads the Worker's settings. `origin` is the Worker's own URL, where that is known. */
export function readWorkerSettings(
  environment: Environment,
  { isBesideSite }: Host,
  origin?: string,
): HostedSettings {
  const urlSetting = isBesideSite ? "POSTBAG_ENDPOINT" : "URL";
  const read = new SettingsReader({ [urlSetting]: origin, ...environment });
  const [github, akismet] = [readGitHub(read), readAkismet(read)];
  // Cloudflare's builds are free for 3,000 minutes a month, or 500 builds. The other hosts set no limit.
  const deploysPerMonth = isBesideSite ? Infinity : 200;
  return { ...readSettings(read, { deploysPerMonth }), github, akismet };
}

/** Returns a warning if this webhook or SMTP URL is known to be unreliable from a Worker. */
function warningFor(address: URL): string | undefined {
  const { protocol, hostname, port } = address;
  const instead = "Telegram, Slack and mail on port 465 have no such trouble.";
  if (hostname === "ntfy.sh") {
    return `ntfy.sh counts messages by IP address, and Workers share theirs, so it often refuses them. ${instead}`;
  }
  if (/(^|\.)discord(app)?\.com$/.test(hostname))
    return `Discord at times bans the IP addresses that Workers share. ${instead}`;
  if (protocol === "smtp:" && (!isLoopback(address) || ["25", "587"].includes(port))) {
    return (
      "From a Worker, port 587 may fail and port 25 is blocked. Use smtps:// on port 465 if the " +
      "server has it, or else Telegram or Slack."
    );
  }
  return undefined;
}

function checkFormAction(services: Pick<Services, "settings" | "site">): Promise<Verdict> {
  const { settings } = services;
  return checkDeployedForm(services, ({ attributes, post: { url } }) => {
    const action = new URL(attributes.action ?? "", settings.siteUrl).href;
    if (action.includes(UNKNOWN_HOST) || !action.startsWith(`${postbagUrlOf(settings)}/`)) {
      return bad(
        `The form on ${url} posts to ${action}, which is not the Worker. Mend the option endpoint, and deploy the site again.`,
      );
    }
    return good(`The form on ${url} posts to the Worker.`);
  });
}
