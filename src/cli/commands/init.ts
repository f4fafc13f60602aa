import { say } from "../../base/terminal.ts";
import { forgeName } from "../../settings/settings.ts";
import { planInit, type InitOptions } from "../../setup/init.ts";
import { withLines } from "../../setup/plan.ts";
import { agree } from "../questions.ts";

/** `postbag init`: lists the files to write, writes them if the owner agrees, and says what is left to do. */
export async function init(
  options: InitOptions & { yes?: boolean; dryRun?: boolean },
): Promise<void> {
  const { plan, generator, host, giteaUrl } = await planInit(options);
  const { changes } = plan;
  const guess = options.host ? "" : ` Its host is taken to be ${host.name}; --host names another.`;
  const place = giteaUrl ? ` Its repository is on ${forgeName(giteaUrl)}.` : guess;
  say(`This site is made with ${generator.name}.${place}`);
  if (changes.length > 0) say(withLines("Postbag will:", changes.join("\n")));
  else say("No file needs to change.");
  if (options.dryRun) return;
  if (changes.length > 0 && !options.yes && !(await agree("\nGo ahead?"))) {
    say("Nothing was changed.");
    return;
  }
  plan.carryOut();
  say("\nWhat remains for you:");
  plan.ownerTasks.forEach((step, index) => say(`\n${index + 1}. ${step}`));
}
