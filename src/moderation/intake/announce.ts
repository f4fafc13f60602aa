import { mapSome } from "../../base/concurrency.ts";
import { tryTo } from "../../base/report.ts";
import { withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import { deliver } from "../../notices/deliver.ts";
import { lettersAbout } from "../../notices/outbox-items.ts";
import type { Services } from "../../ports/services.ts";
import { approve } from "../approve.ts";
import { takeStep } from "../update-submission.ts";
import { mayRulePublish } from "../visitor-limits.ts";
import { isForRule } from "./rules.ts";
import type { Kept } from "./save-submission.ts";

/** The rules get one try, here. What they do not publish now waits for a moderator, who is told. */
export async function announce(services: Services, { isNew, submission }: Kept): Promise<void> {
  if (!isNew || submission.status !== "waiting") return;
  await tryTo("apply the rules", () => applyRules(services, submission));
  await mapSome(lettersAbout(submission, services.settings), ({ name }) =>
    deliver(services, name, { email: submission.email }),
  );
}

async function applyRules(services: Services, submission: Submission): Promise<void> {
  if (!(await isForRule(services, submission))) return;
  if (await mayRulePublish(services, submission))
    await approve({ ...services, actor: { kind: "rule" } }, [{ id: submission.id }]);
  else await takeStep(services, submission, (latest) => withNotes(latest, { kind: "ruleLimit" }));
}
