import * as v from "valibot";
import { mapSome } from "../../base/concurrency.ts";
import { digest } from "../../base/ids.ts";
import { tryTo } from "../../base/report.ts";
import type { Services } from "../../ports/services.ts";
import { Records, type Sweep } from "../../store/records.ts";

/** What the host's form service still holds, because deleting it failed. */
const leftOver = new Records("undeleted/", v.object({ id: v.string() }));

/** With what else a run asks of it, this is under the service's rate limit. */
const MOST_A_RUN = 150;

/** Never throws. */
export async function forgetForm(
  { forms, store }: Services,
  id: string | undefined,
): Promise<void> {
  if (
    !forms ||
    !id ||
    (await tryTo(`delete a submission from ${forms.name}`, () => forms.delete(id)))
  )
    return;
  await tryTo("note that for later", () => leftOver.set(store, digest(id), { id }));
}

export async function forgetLeftOverForms(
  { forms, store }: Services,
  { until }: Sweep,
): Promise<void> {
  if (!forms) return;
  const forget = async (name: string): Promise<void> => {
    const id = (await leftOver.get(store, name))?.id;
    if (id) await forms.delete(id);
    await leftOver.delete(store, name);
  };
  await mapSome((await leftOver.names(store)).slice(0, MOST_A_RUN), forget, until);
}
