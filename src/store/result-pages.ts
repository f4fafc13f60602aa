import * as v from "valibot";
import { DAY } from "../base/time.ts";
import type { Store } from "../ports/services.ts";
import { KINDS } from "./kinds.ts";
import { Records, type Sweep } from "./records.ts";

/* Copies of the pages that answered a moderator's forms. `web/moderator/result-pages.ts` says why. */

const SealedSchema = v.object({ iv: v.string(), encrypted: v.string() });
export type Sealed = v.InferOutput<typeof SealedSchema>;

export const RESULT_LIFETIME = KINDS.resultPages.kept;

/** `isGuest` means that the browser was not signed in. */
export const resultPages = new Records(
  "resultPages",
  v.object({ ...SealedSchema.entries, status: v.number(), isGuest: v.boolean() }),
);

/** Looks only once a day, since an expired copy does not open anyway. */
export async function deleteOldResultPages(store: Store, sweep: Sweep): Promise<void> {
  if (Math.floor(sweep.now / DAY) === Math.floor(sweep.lastFullSweepAt / DAY)) return;
  await resultPages.deleteExpired(store, { ...sweep, lastFullSweepAt: 0 });
}
