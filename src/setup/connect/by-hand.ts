import { OPTIONS_FILE } from "../../build/options-file.ts";
import type { WorkerHost } from "../../cli/host-names.ts";
import { withLines } from "../plan.ts";

/* The manual steps, in their order, for when a service answers in a way that was not expected. */

export function netlifyByHand(
  repo: string,
): Record<"forms" | "settings" | "push" | "deploy" | "open", string> {
  return {
    forms: "On Netlify, open the project's Forms page and enable form detection.",
    settings: settingsByHand(
      "Add these under Project configuration → Environment variables. Mark the tokens and the SMTP address as secret, with a value for production only.",
      repo,
    ),
    push: "Commit and push.",
    deploy: "Under Deploys, trigger a deploy, unless your push has done so.",
    open: "If the project is private, make it public under Project configuration → General → Project visibility.",
  };
}

export function workerByHand(
  host: WorkerHost,
  repo: string,
): Record<"deploy" | "secrets" | "site", string> {
  const endpoint = `In ${OPTIONS_FILE}, see that "endpoint" is the Worker's address.`;
  const site = {
    cloudflare:
      "Commit and push. On Cloudflare, connect the repository under Workers & Pages → your Worker → Settings → Build.",
    "github-pages": `${endpoint} Unless your workflow pushes to a branch, set the source under Settings → Pages on GitHub to GitHub Actions. Commit and push.`,
    vercel: `${endpoint} Commit and push, and let Vercel deploy the site.`,
  };
  return {
    deploy: "With Node.js 22.19 or later, run: npx wrangler deploy",
    secrets: settingsByHand(
      "Put these into a file outside the site, and run: npx wrangler secret bulk <that file>",
      repo,
      "URL=<the site's address>",
    ),
    site: site[host],
  };
}

export const TRIAL_BY_HAND = "Open /postbag/desk/checks, sign in, and send a trial comment.";

function settingsByHand(where: string, repo: string, more = ""): string {
  return withLines(
    where,
    `${more}
POSTBAG_TOKEN=<the moderator's token, or the output of: openssl rand -hex 16>
POSTBAG_EMAIL=<where moderation mail goes>
POSTBAG_SMTP_URL=smtps://<user>:<password>@<server>:465
POSTBAG_GITHUB_TOKEN=<fine-grained, for this repository, with Contents: read and write>
POSTBAG_GITHUB_REPO=${repo}`,
  );
}
