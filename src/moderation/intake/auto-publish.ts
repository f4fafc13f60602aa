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

/** Publishes a new submission if the owner's settings allow that unmoderated. Either way, moderators are told. */
export async function autoPublishAndNotify(
  services: Services,
  { isNew, submission }: Saved,
): Promise<void> {
  if (!isNew || submission.status !== "waiting") return;
  await tryTo("apply the rules", () => autoPublish(services, submission));
  const notices = itemsAboutSubmission(submission, services.settings);
  await mapConcurrent(notices, ({ name }) => deliver(services, name, { email: submission.email }));
}

/** Approves it if the rules allow. If they have published too many lately, it stays in the queue with a note. */
async function autoPublish(services: Services, submission: Submission): Promise<void> {
  if (!(await canAutoPublish(services, submission))) return;
  const hasQuota = await consumeAutoPublish(services, submission);
  if (hasQuota) await approve({ ...services, actor: { kind: "rule" } }, [{ id: submission.id }]);
  else
    await updateSubmission(services, submission, (latest) =>
      withNotes(latest, { kind: "ruleLimit" }),
    );
}
