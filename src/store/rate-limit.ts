import * as v from "valibot";
import { mapSome } from "../base/concurrency.ts";
import { tryTo } from "../base/report.ts";
import type { Store } from "../ports/store.ts";
import { Records, type Sweep } from "./records.ts";

/* The one limiter: of mails, deploys, rules, and whatever a visitor can do. */

/** So many turns in any stretch of this length. */
export interface Rate {
  turns: number;
  period: number;
}

export interface Limit {
  /** Of its record in the store. One under `turns/` is deleted once its turns have run out. */
  key: string;
  /** All of them hold. */
  rates: Rate[];
}

export interface Turn {
  /** Only if it was refused: when there will be room. */
  refusedUntil?: number;
  /** For when nothing came of it. Never throws. */
  giveBack: () => Promise<unknown>;
}

const counts = new Records(
  "",
  v.object({ times: v.optional(v.array(v.number()), []), until: v.optional(v.number(), 0) }),
);

function roomAt(times: number[], rates: Rate[]): number {
  const waits = rates.map(({ turns, period }) =>
    turns === 0 ? Infinity : (times.at(-turns) ?? -Infinity) + period,
  );
  return Math.max(0, ...waits);
}

export async function turnsTaken(store: Store, { key }: Pick<Limit, "key">): Promise<number[]> {
  return (await counts.get(store, key))?.times ?? [];
}

export async function nextTurnAt(store: Store, ...limits: Limit[]): Promise<number> {
  const each = limits.map(async (limit) => roomAt(await turnsTaken(store, limit), limit.rates));
  return Math.max(0, ...(await Promise.all(each)));
}

export function refusedTurn(refusedUntil: number): Turn {
  return { refusedUntil, giveBack: () => Promise.resolve() };
}

/** Takes a turn under all of these limits, or under none. A refusal writes nothing. */
export async function takeTurn(store: Store, ...limits: Limit[]): Promise<Turn> {
  const nextAt = limits.length > 1 ? await nextTurnAt(store, ...limits) : 0;
  if (nextAt > Date.now()) return refusedTurn(nextAt);
  // The fraction tells two turns in one millisecond apart.
  const time = Date.now() + Math.random();
  const giveBack = (): Promise<unknown> => mapSome(limits, ({ key }) => uncount(store, key, time));

  for (const { key, rates } of limits) {
    const longest = Math.max(0, ...rates.map(({ period }) => period));
    const { value, changed } = await counts.update(store, key, (count) => {
      const times = count?.times.filter((other) => other > time - longest) ?? [];
      if (roomAt(times, rates) > time) return undefined;
      return { times: [...times, time].sort((a, b) => a - b), until: time + longest };
    });
    if (changed) continue;
    if (limits.length > 1) await giveBack();
    return refusedTurn(roomAt(value?.times ?? [], rates));
  }
  return { giveBack };
}

function uncount(store: Store, key: string, time: number): Promise<boolean> {
  return tryTo("give back an unused turn", () =>
    counts.update(store, key, (count) =>
      count?.times.includes(time)
        ? { ...count, times: count.times.filter((other) => other !== time) }
        : undefined,
    ),
  );
}

/** Formats 1 and 2 counted wrong tokens under `guesses/`. */
export async function forgetTurns({ store }: { store: Store }, sweep: Sweep): Promise<void> {
  const keys = await Promise.all(["turns/", "guesses/"].map((folder) => store.list(folder)));
  const forget = async (key: string): Promise<void> => {
    if (((await counts.get(store, key))?.until ?? 0) < sweep.now) await store.delete(key);
  };
  await mapSome(keys.flat(), forget, sweep.until);
}
