import { mapConcurrent } from "../../base/concurrency.ts";
import { tryTo } from "../../base/problem.ts";
import { withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import { deliver } from "../../notices/deliver.ts";
import { itemsAboutSubmission } from "../../notices/outbox-items.ts";
import type { Services } from "../../ports/services.ts";
import { approve } from "../approve.ts";
import { updateSubmission } from "../update-submission.ts";
import { consumeAutoPublish } from "../visitor-limits.ts";
import { canAutoPublish } from "./rules.ts";
import type { Saved } from "./save-submission.ts";

/** Publishes a new submission if the owner's settings allow that with no moderator. Either way, moderators are told. */
export async function publishOrNotify(
  services: Services,
  { isNew, submission }: Saved,
): Promise<void> {
  if (!isNew || submission.status !== "waiting") return;
  await tryTo("apply the rules", () => applyRules(services, submission));
  await mapConcurrent(itemsAboutSubmission(submission, services.settings), ({ name }) =>
    deliver(services, name, { email: submission.email }),
  );
}

async function applyRules(services: Services, submission: Submission): Promise<void> {
  if (!(await canAutoPublish(services, submission))) return;
  if (await consumeAutoPublish(services, submission))
    await approve({ ...services, actor: { kind: "rule" } }, [{ id: submission.id }]);
  else
    await updateSubmission(services, submission, (latest) =>
      withNotes(latest, { kind: "ruleLimit" }),
    );
}
