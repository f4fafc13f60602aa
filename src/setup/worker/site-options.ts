import { OPTIONS_FILE, readOptions } from "../../build/options-file.ts";
import type { Options } from "../../render/options.ts";
import type { NewSettings, Step } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { urlInOptions } from "../connect/site-address.ts";
import { planOption } from "../plan-options.ts";
import { Plan } from "../plan.ts";

/**
 * The step of `connect` that records in the options file the site's URL, and that it has no mail server. The
 * Worker's settings say the same, but neither the build nor the next run of `connect` can read them.
 */
export function optionsStep(settings: NewSettings, siteUrl?: string, guessed?: string): Step {
  const options: Parameters<typeof setOption>[] = [];
  if (readOptions(".").replyMails && !settings.has("POSTBAG_SMTP_URL"))
    options.push(["replyMails", false]);
  if (siteUrl && siteUrl !== (urlInOptions() ?? guessed)) options.push(["url", siteUrl]);
  const lines = options.map(
    ([name, value]) => `set "${name}" to ${String(value)} in ${OPTIONS_FILE}`,
  );
  return {
    change: lines.join("\n") || undefined,
    run() {
      for (const option of options) setOption(...option);
    },
  };
}

export function setOption(name: keyof Options, value: string | boolean): void {
  const plan = new Plan();
  planOption(plan, name, value);
  if (plan.ownerTasks[0]) throw new Stop(`${plan.ownerTasks[0]} Then run postbag connect again.`);
  plan.carryOut();
}
