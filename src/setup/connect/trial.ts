import { sleep } from "../../base/concurrency.ts";
import { messageOf, problemOf } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { warn, type Finding } from "../../checks/findings.ts";
import { DeskClient } from "../../services/desk-client.ts";
import type { NewSettings, Step } from "./destination.ts";
import { Stop } from "./dialogue.ts";

export const TRIAL_BY_HAND = "Open /postbag/desk/checks, sign in, and send a trial comment.";

/** The step of `connect` in which the deployed site checks its real settings, then receives a trial comment. */
export function trialStep(newSettings: NewSettings): Step {
  const { context, destination, changes } = newSettings;
  const { dialogue } = context;
  async function run(): Promise<void> {
    const deskUrl = destination.deskBaseUrl() ?? "";
    const desk = await signIn(newSettings, deskUrl);
    if (!desk) {
      const warning = `No trial was sent, for want of the moderator's token. Send one at ${deskUrl}/postbag/desk/checks`;
      dialogue.say(warning, "warn");
      return;
    }
    dialogue.say("The site now checks its settings and takes a trial comment, in up to a minute.");
    // A webhook that works from here may refuse the host, and only sending can show that.
    const sendTest = "POSTBAG_WEBHOOK_URL" in changes && mayWebhookFailOnHost(newSettings);
    const checks = await desk.checks({ sendTest }).catch(stopIfRefused).catch(notChecked);
    if (!dialogue.show([...checks, ...(await desk.trial().catch(stopIfRefused))])) {
      throw new Stop(
        "Mend what has failed, then run postbag connect again, which can also replace a setting.\n" +
          "It removes none: to do without mail, delete POSTBAG_SMTP_URL in your host's dashboard.",
      );
    }
    dialogue.say(`Comments are live. Your desk is at ${deskUrl}/postbag/desk`, "good");
  }
  return { manualFallback: TRIAL_BY_HAND, run };
}

const TOKEN_NOT_TAKEN =
  "The settings are stored, but the site does not take the moderator's token yet. " +
  "Run postbag connect again in five minutes, with that token in POSTBAG_TOKEN, to send the trial.";

/** The site's own words for a refused token say that nothing was changed, which is untrue of `connect`. */
function stopIfRefused(error: unknown): never {
  throw problemOf(error).status === 401 ? new Stop(TOKEN_NOT_TAKEN) : error;
}

function notChecked(error: unknown): Finding[] {
  if (error instanceof Stop) throw error;
  return [{ check: "Settings", ...warn(`Not checked. ${messageOf(error)}`) }];
}

function mayWebhookFailOnHost(newSettings: NewSettings): boolean {
  const { warningFor } = newSettings.destination.host;
  return newSettings.settings().webhooks.some((webhook) => warningFor?.(new URL(webhook)));
}

/** Signs in to the desk (the moderator's pages), asking for the token if need be. Undefined means no token. */
async function signIn(newSettings: NewSettings, deskUrl: string): Promise<DeskClient | undefined> {
  const { dialogue, given } = newSettings.context;
  const token = given.POSTBAG_TOKEN ?? newSettings.settings().moderators[0]?.token;
  if (token) return waitUntilSignedIn(new DeskClient(deskUrl, token), newSettings);
  while (dialogue.mayAsk) {
    const typed = await dialogue.askSecret("Your moderator's token, or nothing to skip the trial:");
    if (!typed) break;
    const desk = new DeskClient(deskUrl, typed);
    if (await desk.isSignedIn()) return desk;
    dialogue.say(
      "The site does not take that token. If it is lost, run connect again and make a new one.",
      "bad",
    );
  }
  return undefined;
}

/**
 * The seconds between tries with a new token. A setting takes a few seconds to reach all of a host's machines. A
 * Worker of an earlier release keeps its old ones until it has been left alone for ten seconds, or for five minutes.
 * There are few tries, since the site counts each as a wrong guess.
 */
const PAUSES = [2, 13, 15, 30, 60, 90, 120];

async function waitUntilSignedIn(desk: DeskClient, { context }: NewSettings): Promise<DeskClient> {
  for (const pause of PAUSES) {
    if (!(await desk.isRefused())) return desk;
    if (pause === PAUSES[0])
      context.dialogue.say(
        "Waiting for the site to take up its new settings. That can take five minutes.",
      );
    await sleep(pause * SECOND);
  }
  return desk;
}
