import * as v from "valibot";
import { mapConcurrent, STORE_CONCURRENCY } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import { cleanLine, shorten } from "../base/text.ts";
import { isoDate } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import { describeKind, kindFinder } from "../store/kinds.ts";
import { Records } from "../store/records.ts";
import type { Saved } from "../store/saved.ts";
import { mergerOf } from "./merge.ts";
import { recordChecker } from "./records.ts";

/* Writes a backup's records into the private store, a page in each request. A page can be sent any number of times. */

/** How many writes restores have made on a day, in UTC. */
const progress = new Records("progress", v.object({ day: v.string(), writes: v.number() }));

export function requireRestorable(records: Saved[]): void {
  const faultOf = recordChecker();
  for (const record of records) {
    const fault = faultOf(record);
    if (!fault) continue;
    const key = shorten(cleanLine(record.key), 100);
    throw new Problem(`The record ${key} cannot be restored: ${fault}.`, 422);
  }
}

/** Restores the first of these checked records. It says how many are `done`, and how many of them have `changed` the store. */
export async function writeRecords(
  services: Services,
  records: Saved[],
  deadline: number,
): Promise<{ done: number; changed: number }> {
  const { store, host } = services;
  const day = isoDate(Date.now()).slice(0, 10);
  const earlier = await progress.get(store, "restoring");
  let writes = earlier?.day === day ? earlier.writes : 0;
  if (writes >= (host.restoreWritesPerDay ?? Infinity)) {
    const cause =
      "This host allows only so many writes a day, and the site needs the rest of today's.";
    throw new Problem(`${cause} Run restore again after midnight UTC.`, 429);
  }

  const kindOf = kindFinder();
  const changedKeys = new Set<string>();
  async function restore({ key, text }: Saved): Promise<void> {
    const counting = countingWrites(store, () => (writes++, changedKeys.add(key)));
    const kind = kindOf(key);
    const name = kind ? key.slice(describeKind(kind).prefix.length) : "";
    const merger = kind && mergerOf(kind);
    if (merger) await merger.merge({ ...services, store: counting }, name, text);
    else await counting.replace(key, text, undefined);
  }
  const options = { deadline, concurrency: STORE_CONCURRENCY };
  const { length: done } = await mapConcurrent(records, restore, options);
  await progress.set(store, "restoring", { day, writes });
  // The next hourly run then looks at all records: it erases what has expired, and compares the rest with git.
  await Promise.all(["erasing", "build"].map((task) => progress.delete(store, task)));
  return { done, changed: changedKeys.size };
}

function countingWrites(store: Store, count: () => unknown): Store {
  return {
    ...store,
    set: (key, text) => store.set(key, text).then(() => void count()),
    delete: (key) => store.delete(key).then(() => void count()),
    async replace(key, text, version) {
      const isWritten = await store.replace(key, text, version);
      if (isWritten) count();
      return isWritten;
    },
  };
}
