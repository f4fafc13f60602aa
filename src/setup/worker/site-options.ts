import { OPTIONS_FILE, readOptions } from "../../build/options-file.ts";
import type { Options } from "../../render/options.ts";
import type { NewSettings, Step } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { urlInOptions } from "../connect/site-address.ts";
import { planOption } from "../plan-options.ts";
import { Plan } from "../plan.ts";

/**
 * The step of `connect` that writes two facts into the options file: that the site has no mail server, and
 * its URL, unless the file or `guessedUrl` gives that already. The Worker's settings say the same,
 * but neither the build nor the next run of `connect` can read them.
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
  if (plan.ownerTasks[0]) throw new Stop(`${plan.ownerTasks[0]} Then run postbag connect again.`);
  plan.carryOut();
}
