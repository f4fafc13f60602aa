import { withTimeout } from "../../src/base/concurrency.ts";
import { SECOND } from "../../src/base/time.ts";
import { bad, warn } from "../../src/checks/findings.ts";
import type { CacheRule, Host } from "../../src/ports/services.ts";
import { checkForm } from "./form-check.ts";
import type { NetlifyAccount } from "./settings.ts";

/** Describes Netlify to the rest of Postbag: its CDN's headers, its checks, and its advice for site owners. */
export const NETLIFY: Host = {
  skipTag: "[skip netlify]",
  settingsAdvice:
    "Settings are environment variables. On Netlify, set them under Project configuration → " +
    "Environment variables (not in netlify.toml), then deploy again.",
  secretInCommentAdvice:
    "GitHub may refuse it, and Netlify's secret scanner may fail every build until it is gone. " +
    "Take it out before approving, or list the thread file and its page in SECRETS_SCAN_OMIT_PATHS.",
  trialAdvice: {
    refused: "In the project's Forms page, enable form detection, then deploy again.",
    lost:
      "Netlify's spam filter may have taken it: look under Forms → Spam, and mark it verified. " +
      "If it is among the verified, read the log of the function submission-created. No run there means " +
      "that the event does not come: check that the function is deployed. A run that failed on the private " +
      "store means that the event cannot reach Blobs. Either way, with POSTBAG_NETLIFY_TOKEN comments are picked up hourly.",
    uncached: bad(
      "Netlify's CDN does not keep the API's answers, so every page view runs a function. " +
        "Take away any proxy, edge function or password in front of /postbag/api/, or set the option script to false.",
    ),
  },
  proxyAdvice: "Let your domain lead straight to Netlify, with no proxy in front of it.",
  cacheHeaders,
  warningFor: ({ protocol, port }) =>
    protocol === "smtp:" && port === "25"
      ? "Netlify blocks port 25. Use smtps:// on port 465, or smtp:// on port 587."
      : undefined,
  checks: { Form: checkForm },
};

/** The same for `netlify dev`, which has no CDN and a local store, but commits to the real repository. */
export const NETLIFY_DEV: Host = {
  ...NETLIFY,
  caution:
    "This is netlify dev, but approving commits to your real repository on GitHub. To try things out, use postbag dev.",
  cacheHeaders: undefined,
  proxyAdvice: undefined,
  trialAdvice: { ...NETLIFY.trialAdvice, uncached: undefined },
  checks: {
    Form: () => Promise.resolve(warn("Not checked: Netlify detects forms only in a deploy.")),
  },
};

export function cacheHeaders({ seconds, query, tag }: CacheRule): Record<string, string> {
  return {
    "netlify-cdn-cache-control": `public, durable, s-maxage=${seconds}`,
    "netlify-vary": `query=${query.join("|")}`,
    ...(tag && { "netlify-cache-tag": tag }),
  };
}

export async function purgeTags({ apiUrl }: NetlifyAccount, tags: string[]): Promise<void> {
  // Loaded on first use: most requests change no thread.
  const { purgeCache } = await import("@netlify/functions");
  const apiURL = new URL(apiUrl).origin;
  await withTimeout(5 * SECOND, purgeCache({ tags, apiURL }));
}
