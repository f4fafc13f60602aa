import * as v from "valibot";
import { mapConcurrent, STORE_CONCURRENCY } from "../../base/concurrency.ts";
import { DAY, HOUR, SECOND } from "../../base/time.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import { Records, sortableTime } from "../../store/records.ts";
import { autoPublishAndNotify } from "./auto-publish.ts";
import { receive } from "./receive.ts";

/** A cursor into the form service's list: the time (`from`) and id (`after`) of the last comment processed. */
const CursorSchema = v.object({ from: v.number(), after: v.optional(v.string()) });
const cursors = new Records("progress", CursorSchema);

const MAX_LOOKBACK = 7 * DAY;

/**
 * A host's form service sends an event for each comment, but events can be lost. So the hourly run processes
 * the service's recent comments again. Those that are stored already stay as they are.
 */
export async function pickUpMissed(services: Services, deadline: number): Promise<void> {
  const { forms, store, settings } = services;
  if (!forms) return;
  const startedAt = Date.now();
  const { from = 0, after = "" } = (await cursors.get(store, "forms")) ?? {};
  const listed = await forms.since(Math.max(from, startedAt - MAX_LOOKBACK));
  const cursor = sortKeyOf({ sentAt: from, id: after });
  const due = listed
    .filter((sent) => sent.form === settings.form && sortKeyOf(sent) > cursor)
    .sort((a, b) => (sortKeyOf(a) < sortKeyOf(b) ? -1 : 1));

  // Storing gets five seconds even if listing took all the time. At the deadline, `saved` has only the first ones.
  const saved = await mapConcurrent(due, (sent) => receive(services, sent), {
    deadline: Math.max(deadline, Date.now() + 5 * SECOND),
    concurrency: STORE_CONCURRENCY,
  });
  const stoppedAt = saved.length < due.length ? due[saved.length - 1] : undefined;
  if (stoppedAt) await cursors.set(store, "forms", { from: stoppedAt.sentAt, after: stoppedAt.id });
  // With all done, the next run starts two hours back, for any comment that the service lists late.
  else await cursors.set(store, "forms", { from: startedAt - 2 * HOUR });
  // The notices that there is no time for stay in the outbox.
  await mapConcurrent(saved, (one) => autoPublishAndNotify(services, one), {
    deadline,
    concurrency: 1,
  });
}

function sortKeyOf({ sentAt, id = "" }: Pick<FormSubmission, "sentAt" | "id">): string {
  return `${sortableTime(sentAt)} ${id}`;
}
