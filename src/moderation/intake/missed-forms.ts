import * as v from "valibot";
import { mapConcurrent, STORE_CONCURRENCY } from "../../base/concurrency.ts";
import { DAY, HOUR, SECOND } from "../../base/time.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import { Records, sortableTime } from "../../store/records.ts";
import { publishOrNotify } from "./publish-or-notify.ts";
import { receive } from "./receive.ts";

/** How far the form service's list has been received: up to the time `from` and, at that very time, the id `after`. */
const progress = new Records(
  "progress",
  v.object({ from: v.number(), after: v.optional(v.string()) }),
);

/**
 * The host tells of each form by an event, which can be lost. So the hourly run receives again what
 * the form service holds, which changes nothing where the event did come.
 */
export async function pickUpMissed(services: Services, deadline: number): Promise<void> {
  const { forms, store, settings } = services;
  if (!forms) return;
  const started = Date.now();
  const { from = 0, after = "" } = (await progress.get(store, "forms")) ?? {};
  const positionOf = ({ sentAt, id = "" }: Pick<FormSubmission, "sentAt" | "id">): string =>
    `${sortableTime(sentAt)} ${id}`;
  const doneUpTo = positionOf({ sentAt: from, id: after });
  const due = (await forms.since(Math.max(from, started - 7 * DAY)))
    .filter((form) => form.form === settings.form && positionOf(form) > doneUpTo)
    .sort((a, b) => (positionOf(a) < positionOf(b) ? -1 : 1));

  // Storing gets five seconds even if listing took all the time. The mails can follow in a later run.
  const saved = await mapConcurrent(due, (form) => receive(services, form), {
    deadline: Math.max(deadline, Date.now() + 5 * SECOND),
    concurrency: STORE_CONCURRENCY,
  });
  const last = saved.length < due.length ? due[saved.length - 1] : undefined;
  // If all were received, the next run starts two hours back, for any form that the service lists late.
  const next = last ? { from: last.sentAt, after: last.id } : { from: started - 2 * HOUR };
  await progress.set(store, "forms", next);
  await mapConcurrent(saved, (one) => publishOrNotify(services, one), { deadline, concurrency: 1 });
}
