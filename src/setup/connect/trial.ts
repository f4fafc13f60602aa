import { sleep } from "../../base/concurrency.ts";
import { messageOf } from "../../base/problem.ts";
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
    const checks = await desk.checks({ sendTest }).catch(notChecked);
    if (!dialogue.show([...checks, ...(await desk.trial())])) {
      throw new Stop(
        "Mend what has failed, then run postbag connect again, which can also replace a setting.\n" +
          "It removes none: to do without mail, delete POSTBAG_SMTP_URL in your host's dashboard.",
      );
    }
    dialogue.say(`Comments are live. Your desk is at ${deskUrl}/postbag/desk`, "good");
  }
  return { manualFallback: TRIAL_BY_HAND, run };
}

function notChecked(error: unknown): Finding[] {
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
  if (token) {
    const desk = new DeskClient(deskUrl, token);
    // A new setting takes a few seconds to reach all of a host's machines.
    for (let tries = 0; tries < 3 && !(await desk.isSignedIn()); tries++) await sleep(3 * SECOND);
    return desk;
  }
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
