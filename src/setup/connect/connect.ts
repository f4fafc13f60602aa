import { Problem } from "../../base/problem.ts";
import type { HostName } from "../../cli/host-names.ts";
import { Stop } from "../../cli/prompts.ts";
import { detectHost } from "../hosts.ts";
import { openNetlify } from "../netlify/connect.ts";
import { readNetlifyToml } from "../netlify/netlify-toml.ts";
import { hasFunctions } from "../netlify/plan.ts";
import { withLines } from "../plan.ts";
import { openWorker } from "../worker/destination.ts";
import { isPostbagWorker } from "../worker/wrangler-config.ts";
import { netlifyByHand, TRIAL_BY_HAND, workerByHand } from "./by-hand.ts";
import { checkSettingsFile, findRepository } from "./checkout.ts";
import type { Start, Step } from "./destination.ts";
import { Dialogue } from "./dialogue.ts";
import { gatherSettings } from "./gather-settings.ts";
import { takeGiven } from "./given-settings.ts";
import { Gathered } from "./new-settings.ts";
import { askForNotices, NOTICE_SETTINGS } from "./notices.ts";
import { trialStep } from "./trial.ts";

export interface ConnectOptions {
  yes?: boolean;
  host?: HostName;
  site?: string;
  settings?: string;
}

/** Look at the host, gather the settings, agree on the steps, take them. */
export async function connect(options: ConnectOptions): Promise<void> {
  const host = options.host ?? detectHost();
  const isSetUp = host === "netlify" ? hasFunctions(readNetlifyToml(".")) : isPostbagWorker();
  if (!isSetUp)
    throw new Problem(
      `This folder is not set up for ${host}. Run connect in the site's folder, once you have done what npx postbag init --host ${host} says there.`,
    );

  const dialogue = new Dialogue(!options.yes);
  const { given, address, accountToken } = takeGiven(dialogue, host, options.site);
  if (options.settings) await checkSettingsFile(dialogue, options.settings, host);
  const { name: remote, repo } = await findRepository(dialogue, given.POSTBAG_GITHUB_REPO);
  const start: Start = { dialogue, given, address, remote, repo };
  dialogue.say(
    `Connecting ${repo}. Its host is taken to be ${host}; --host names another.\nYou can stop at any point, and run this again.`,
  );

  const byHand = host === "netlify" ? netlifyByHand(repo) : workerByHand(host, repo);
  let left = [...Object.values(byHand), TRIAL_BY_HAND];
  try {
    const destination = await (host === "netlify"
      ? openNetlify(start, accountToken)
      : openWorker(start, host));
    const gathered = new Gathered(start, destination);
    await gatherSettings(gathered);
    const steps = await agreeOnSteps(gathered);
    for (const [index, step] of steps.entries()) {
      left = steps.slice(index).flatMap((one) => one.byHand ?? []);
      await step.run();
    }
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const manual =
      error instanceof Stop
        ? []
        : [
            "Run postbag connect again, or do what is left by hand:",
            ...left.map((step, index) => `${index + 1}. ${step}`),
          ];
    throw new Problem(dialogue.withoutSecrets([error.message, ...manual].join("\n\n")));
  }
}

async function agreeOnSteps(gathered: Gathered): Promise<Step[]> {
  const { start, destination, changes } = gathered;
  const { dialogue } = start;
  const steps = await destination.stepsFor(gathered, trialStep(gathered));
  const lines = steps.flatMap(({ change }) => change ?? []);
  if (lines.length === 0) return steps;
  dialogue.say(withLines(`For ${destination.name}, Postbag will:`, lines.join("\n")));
  if (!dialogue.mayAsk) return steps;

  const sentTest = NOTICE_SETTINGS.some((name) => name in changes);
  const answers: ["go" | "again" | "stop", string][] = [
    ["go", "Yes, go ahead"],
    ["again", "It has not come: enter the mail account or chat again"],
    ["stop", "No, stop and change nothing"],
  ];
  const answer = await dialogue.choose(
    sentTest ? "Has the test notice come, and shall Postbag go ahead?" : "Go ahead?",
    answers.filter(([key]) => sentTest || key !== "again"),
  );
  if (answer === "stop") throw new Stop("Nothing was changed.");
  if (answer === "go") return steps;
  await askForNotices(gathered);
  return agreeOnSteps(gathered);
}
