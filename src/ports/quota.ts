import * as v from "valibot";
import { Records } from "./records.ts";
import type { Store } from "./store.ts";

const quota = new Records("quota/", v.object({ times: v.array(v.number()) }));

export interface Allowance {
  name: string;
  turns: number;
  period: number;
}

export type GiveBack = () => Promise<unknown>;

/** Nothing, if the period's turns are used up. Otherwise a function that gives the turn back. */
export async function takeTurn(
  store: Store,
  { name, turns, period }: Allowance,
): Promise<GiveBack | undefined> {
  // The fraction tells two turns in one millisecond apart.
  const mine = Date.now() + Math.random();
  const { changed } = await quota.update(store, name, (taken) => {
    const times = taken?.times.filter((time) => time > Date.now() - period) ?? [];
    return times.length < turns ? { times: [...times, mine] } : undefined;
  });
  if (!changed) return undefined;
  return () =>
    quota.update(
      store,
      name,
      (taken) => taken && { times: taken.times.filter((time) => time !== mine) },
    );
}
