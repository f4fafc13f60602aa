import * as v from "valibot";
import { MANY, mapSome } from "../../base/concurrency.ts";
import { DAY, HOUR, SECOND } from "../../base/time.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import { Records, stamp } from "../../store/records.ts";
import { announce } from "./announce.ts";
import { receive } from "./receive.ts";

/** How far the form service's list has been gone through. `after` is an id, among those of one time. */
const progress = new Records(
  "sweeps/",
  v.object({ from: v.number(), after: v.optional(v.string()) }),
);

/** Receives again what the host's form service holds, which is harmless where the event did come. */
export async function pickUpMissed(services: Services, until: number): Promise<void> {
  const { forms, store, settings } = services;
  if (!forms) return;
  const started = Date.now();
  const { from = 0, after = "" } = (await progress.get(store, "forms")) ?? {};
  const placeOf = ({ sentAt, id = "" }: Pick<FormSubmission, "sentAt" | "id">): string =>
    `${stamp(sentAt)} ${id}`;
  const due = (await forms.since(Math.max(from, started - 7 * DAY)))
    .filter(
      (form) => form.form === settings.form && placeOf(form) > placeOf({ sentAt: from, id: after }),
    )
    .sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1));

  // Storing comes first, and gets some time however long the list took. Mail can follow later.
  const kept = await mapSome(
    due,
    (form) => receive(services, form),
    Math.max(until, Date.now() + 5 * SECOND),
    MANY,
  );
  const last = kept.length < due.length ? due[kept.length - 1] : undefined;
  // The overlap allows for a submission that is listed late.
  await progress.set(
    store,
    "forms",
    last ? { from: last.sentAt, after: last.id } : { from: started - 2 * HOUR },
  );
  await mapSome(kept, (one) => announce(services, one), until, 1);
}
