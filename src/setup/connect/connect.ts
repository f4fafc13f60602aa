import { Problem } from "../../base/problem.ts";
import { forgeName } from "../../settings/settings.ts";
import { findHost, findSiteRemote } from "../known-hosts.ts";
import { withLines } from "../plan.ts";
import { findRepository, warnIfInRepository } from "./checkout.ts";
import { NewSettings, type Step } from "./destination.ts";
import { Dialogue, Stop, type Prompts } from "./dialogue.ts";
import { gatherSettings } from "./gather-settings.ts";
import { takeGiven } from "./given-settings.ts";
import { askForNotices, NOTICE_SETTINGS } from "./notices.ts";
import { TRIAL_BY_HAND, trialStep } from "./trial.ts";

export interface ConnectOptions {
  yes?: boolean;
  host?: string;
  site?: string;
  settings?: string;
}

/** `postbag connect`: inspects the host, gathers the settings, and runs the steps once the owner agrees. */
export async function connect(options: ConnectOptions, prompts: Prompts): Promise<void> {
  const host = findHost(options.host);
  const connector = await host.loadConnector();
  if (!connector.isSetUp())
    throw new Problem(
      `This folder is not set up for ${host.name}. Run connect in the site's folder, once you have done what npx postbag init --host ${host.name} says there.`,
    );

  const dialogue = new Dialogue(prompts, !options.yes);
  const inputs = takeGiven(dialogue, host, options.site);
  const { settings: settingsFile } = options;
  if (settingsFile) await warnIfInRepository(dialogue, settingsFile);
  const {
    name: remote,
    repo,
    giteaUrl,
  } = await findRepository(
    dialogue,
    () => findSiteRemote(host.name),
    inputs.given.POSTBAG_GITHUB_REPO,
  );
  const context = { ...inputs, dialogue, settingsFile, files: host.files, remote, repo, giteaUrl };
  const opening = giteaUrl
    ? `Connecting ${repo} on ${forgeName(giteaUrl)}.`
    : `Connecting ${repo}. Its host is taken to be ${host.name}; --host names another.`;
  dialogue.say(`${opening}\nYou can stop at any point, and run this again.`);

  // If a step fails, the error lists how to do the remaining steps by hand.
  let remaining = [...Object.values(connector.manualSteps(context)), TRIAL_BY_HAND];
  try {
    const destination = await connector.open(context);
    const newSettings = new NewSettings(context, destination);
    await gatherSettings(newSettings);
    const steps = await agreeOnSteps(newSettings);
    for (const [index, step] of steps.entries()) {
      remaining = steps.slice(index).flatMap((later) => later.manualFallback ?? []);
      await step.run();
    }
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const numbered = remaining.map((step, index) => `${index + 1}. ${step}`);
    const byHand = ["Run postbag connect again, or do what is left by hand:", ...numbered];
    const manual = error instanceof Stop ? [] : byHand;
    throw new Problem(dialogue.withoutSecrets([error.message, ...manual].join("\n\n")));
  }
}

/** Shows the owner what will change, and returns the steps once the owner agrees. */
async function agreeOnSteps(newSettings: NewSettings): Promise<Step[]> {
  const { context, destination, changes } = newSettings;
  const { dialogue } = context;
  const steps = await destination.stepsFor(newSettings, trialStep(newSettings));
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
  await askForNotices(newSettings);
  return agreeOnSteps(newSettings);
}
