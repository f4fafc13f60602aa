import * as v from "valibot";
import { mapConcurrent } from "../../base/concurrency.ts";
import { hashOf } from "../../base/ids.ts";
import { tryTo } from "../../base/problem.ts";
import type { Services } from "../../ports/services.ts";
import { Records, type Sweep } from "../../store/records.ts";

/* Deletes the copy of each comment that a host's form service keeps, with the sender's email and IP address. */

const undeletedForms = new Records("undeletedForms", v.object({ id: v.string() }));

/** The most retries in an hourly run. With the run's other calls, they stay under the form service's rate limit. */
const MAX_PER_RUN = 150;

/** Deletes the service's copy of a form. Never throws: a failure is noted for the hourly run to retry. */
export async function deleteFormCopy({ forms, store }: Services, id?: string): Promise<void> {
  if (!forms || !id) return;
  const isDeleted = await tryTo(`delete a submission from ${forms.name}`, () => forms.delete(id));
  if (!isDeleted)
    await tryTo("note that for later", () => undeletedForms.set(store, hashOf(id), { id }));
}

/** Retries the deletions that have failed. The hourly run calls this. */
export async function retryDeletions({ forms, store }: Services, sweep: Sweep): Promise<void> {
  if (!forms) return;
  const tryAgain = async (name: string): Promise<void> => {
    const id = (await undeletedForms.get(store, name))?.id;
    if (id) await forms.delete(id);
    await undeletedForms.delete(store, name);
  };
  const names = await undeletedForms.names(store);
  await mapConcurrent(names.slice(0, MAX_PER_RUN), tryAgain, sweep);
}
