import { formatJson, isRecord, parseJson } from "../../base/json.ts";
import { commandFor, type Generator } from "../../build/generators.ts";
import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../../build/options-file.ts";
import { ABOUT_THE_TOKEN, withLines, type Plan } from "../../build/setup/plan.ts";
import { planNodeVersion } from "../../build/setup/tooling.ts";
import { planWorkflow } from "./pages-workflow.ts";
import { planWorker } from "./wrangler-config.ts";

/* All that `init` writes for the Worker. Each gives the steps that lead to the first deploy. */

export function planCloudflare(plan: Plan, generator: Generator, settings: string): string[] {
  // Each deploy runs wrangler.
  planNodeVersion(plan, {}, 22);
  planWorker(plan, { build: commandFor(generator), output: generator.output });
  return [
    ...deploySteps(`URL=<the site's address>${settings}`),
    "Commit and push. On Cloudflare, under Workers & Pages → your Worker → Settings → Build, connect the repository.",
    "Open /postbag/desk/checks on your site, and send a trial comment.",
  ];
}

export function planGitHubPages(
  plan: Plan,
  generator: Generator,
  settings: string,
  { branch, endpoint }: { branch: string; endpoint?: string },
): string[] {
  planWorker(plan);
  planWorkflow(plan, generator, branch);
  const withEndpoint = (text: string): string => {
    const options = parseJson(text.trim() || "{}");
    if (!isRecord(options)) return text;
    const wanted = endpoint ?? options.endpoint ?? `https://${UNKNOWN_HOST}`;
    return wanted === options.endpoint ? text : formatJson({ ...options, endpoint: wanted });
  };
  // Throws if it is no address.
  readOptions(".", { endpoint });
  plan.edit(
    OPTIONS_FILE,
    withEndpoint,
    `In ${OPTIONS_FILE}, set the option endpoint to the Worker's address.`,
  );
  return [
    ...deploySteps(`URL=<the site's address, such as https://owner.github.io/repo>${settings}`),
    ...(endpoint
      ? []
      : [
          `In ${OPTIONS_FILE}, see that the option endpoint is the address that wrangler has printed.`,
        ]),
    "On GitHub, under Settings → Pages, set the source to GitHub Actions. Then commit and push.",
    "When the workflow is done, open /postbag/desk/checks at the Worker's address, and send a trial comment.",
  ];
}

function deploySteps(settings: string): string[] {
  return [
    withLines(
      `Put these into a file outside the site, such as ~/postbag.env. ${ABOUT_THE_TOKEN}`,
      settings,
    ),
    withLines(
      "With Node.js 22 or later, deploy the Worker:",
      "npx wrangler deploy\nnpx wrangler secret bulk ~/postbag.env",
    ),
  ];
}
