import * as v from "valibot";
import { mapConcurrent } from "../../base/concurrency.ts";
import { hashOf } from "../../base/ids.ts";
import { tryTo } from "../../base/problem.ts";
import type { Services } from "../../ports/services.ts";
import { Records, type Sweep } from "../../store/records.ts";

/* A host's form service keeps a copy of each form, with the sender's addresses, until it is told not to. */

const undeleted = new Records("undeletedForms", v.object({ id: v.string() }));

/** Together with the other calls of an hourly run, this stays under the form service's rate limit. */
const MAX_PER_RUN = 150;

/** Deletes the service's copy of a form. Never throws: a failure is noted for the hourly run to retry. */
export async function deleteFormCopy(
  { forms, store }: Services,
  id: string | undefined,
): Promise<void> {
  if (!forms || !id) return;
  const isDeleted = await tryTo(`delete a submission from ${forms.name}`, () => forms.delete(id));
  if (!isDeleted)
    await tryTo("note that for later", () => undeleted.set(store, hashOf(id), { id }));
}

export async function deleteLeftOverForms({ forms, store }: Services, sweep: Sweep): Promise<void> {
  if (!forms) return;
  const tryAgain = async (name: string): Promise<void> => {
    const id = (await undeleted.get(store, name))?.id;
    if (id) await forms.delete(id);
    await undeleted.delete(store, name);
  };
  await mapConcurrent((await undeleted.names(store)).slice(0, MAX_PER_RUN), tryAgain, sweep);
}
