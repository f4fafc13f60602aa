import { inGroupsOf, STORE_CONCURRENCY } from "../base/concurrency.ts";
import type { Store } from "../ports/services.ts";
import { describeKind, kindFinder } from "../store/kinds.ts";
import { firstPage, type Saved } from "../store/saved.ts";
import { kindsInBackup, recordChecker } from "./records.ts";

/* Reads the private store for a backup: first its keys, then their records. Each call fits into one request. */

const KEYS_PER_PAGE = 30_000;

/** Lists a page of keys. `cursor` is "" at first, and then the last page's `next`: a kind, and maybe a key. */
export async function listKeys(
  store: Store,
  cursor: string,
): Promise<{ keys: string[]; next?: string }> {
  const [kindOf, kinds] = [kindFinder(), kindsInBackup()];
  const [name, after = ""] = cursor.split(" ");
  const index = Math.max(
    0,
    kinds.findIndex((kind) => kind === name),
  );
  const [kind, nextKind] = kinds.slice(index);
  const listed = kind ? await store.list(describeKind(kind).prefix) : [];
  const remaining = listed.filter((key) => key > after && kindOf(key) === kind);
  const keys = remaining.slice(0, KEYS_PER_PAGE);
  return { keys, next: keys.length < remaining.length ? [kind, keys.at(-1)].join(" ") : nextKind };
}

/** Reads the records of the first keys, and says how many keys are `done`. One that is gone meanwhile is left out. */
export async function readRecords(
  store: Store,
  keys: string[],
  deadline: number,
): Promise<{ records: Saved[]; damaged: string[]; done: number }> {
  const [kindOf, faultOf] = [kindFinder(), recordChecker()];
  const found: Saved[] = [];
  let done = 0;
  for (const group of inGroupsOf(STORE_CONCURRENCY, keys)) {
    const reads = group.map(async (key) => {
      const stored = kindOf(key) && (await store.get(key));
      return stored ? [{ key, text: stored.text }] : [];
    });
    found.push(...(await Promise.all(reads)).flat());
    done += group.length;
    if (Date.now() > deadline) break;
  }
  const page = firstPage(found);
  const firstLeftOut = found[page.length];
  const damaged = page.filter(faultOf).map(({ key }) => key);
  const records = page.filter(({ key }) => !damaged.includes(key));
  return { records, damaged, done: firstLeftOut ? keys.indexOf(firstLeftOut.key) : done };
}
