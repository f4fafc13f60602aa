import { OPTIONS_FILE, readOptions } from "../../build/options-file.ts";
import type { Options } from "../../render/options.ts";
import type { NewSettings, Step } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { urlInOptions } from "../connect/site-address.ts";
import { planOption } from "../plan-options.ts";
import { Plan } from "../plan.ts";

/**
 * The step of `connect` that edits the site's options. It turns `replyMails` off if there is no mail server, and
 * sets `url` unless it is known already. The site's build needs both, and cannot read the Worker's settings.
 */
export function optionsStep(settings: NewSettings, siteUrl?: string, guessedUrl?: string): Step {
  const edits: [name: keyof Options, value: string | boolean][] = [];
  const offersMailInVain = readOptions(".").replyMails && !settings.has("POSTBAG_SMTP_URL");
  if (offersMailInVain) edits.push(["replyMails", false]);
  if (siteUrl && siteUrl !== (urlInOptions() ?? guessedUrl)) edits.push(["url", siteUrl]);
  const lines = edits.map(([key, value]) => `set "${key}" to ${String(value)} in ${OPTIONS_FILE}`);
  return {
    change: lines.join("\n") || undefined,
    run() {
      for (const [name, value] of edits) setOption(name, value);
    },
  };
}

export function setOption(name: keyof Options, value: string | boolean): void {
  const plan = new Plan();
  planOption(plan, name, value);
  // If the file cannot be edited safely, the plan has an instruction for the owner instead.
  if (plan.ownerTasks[0]) throw new Stop(`${plan.ownerTasks[0]} Then run postbag connect again.`);
  plan.carryOut();
}
