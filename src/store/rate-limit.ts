import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { tryTo } from "../base/problem.ts";
import type { Store } from "../ports/services.ts";
import type { Kind } from "./kinds.ts";
import { Records, type Sweep } from "./records.ts";

/* A sliding-window rate limiter for mails, deploys, automatic approvals and visitors. It counts in the store. */

/** At most `max` uses in any `period` milliseconds. */
export interface Rate {
  max: number;
  period: number;
}

export interface RateLimit {
  /** `kind` and `name` identify the record in the store that counts the uses. */
  kind: Kind;
  name: string;
  /** A use is allowed only if every rate allows it. */
  rates: Rate[];
}

export interface Permit {
  /** Missing if the use is allowed. If it is refused, the time from which there will be room. */
  refusedUntil?: number;
  /** Takes the use off the count, for when nothing came of it. Never throws. */
  refund: () => Promise<unknown>;
}

/** The times of the latest uses, oldest first, and when the last of them stops counting. */
const CountSchema = v.object({
  times: v.optional(v.array(v.number()), []),
  until: v.optional(v.number(), 0),
});

const countsOf = (kind: Kind): Records<v.InferOutput<typeof CountSchema>> =>
  new Records(kind, CountSchema);

/** When every rate allows another use: once the oldest of its last `max` uses has left its window. */
function freeAt(times: number[], rates: Rate[]): number {
  const freeTimes = rates.map(({ max, period }) =>
    max === 0 ? Infinity : (times.at(-max) ?? -Infinity) + period,
  );
  return Math.max(0, ...freeTimes);
}

/** A limit on the whole site, as opposed to one on a visitor. */
export function siteLimit(name: string, ...rates: Rate[]): RateLimit {
  return { kind: "siteCounts", name, rates };
}

export async function useTimes(store: Store, { kind, name }: RateLimit): Promise<number[]> {
  return (await countsOf(kind).get(store, name))?.times ?? [];
}

/** When the limit allows another use. That is in the past if it does now. */
export async function nextFreeAt(store: Store, limit: RateLimit): Promise<number> {
  return freeAt(await useTimes(store, limit), limit.rates);
}

export function refusedPermit(refusedUntil: number): Permit {
  return { refusedUntil, refund: () => Promise.resolve() };
}

/** Counts one use under all of these limits, or under none. A refused use is not left on any count. */
export async function consume(store: Store, ...limits: RateLimit[]): Promise<Permit> {
  // Several limits are all read first, so that a refusal normally writes nothing.
  if (limits.length > 1) {
    const reads = limits.map((limit) => nextFreeAt(store, limit));
    const allFreeAt = Math.max(...(await Promise.all(reads)));
    if (allFreeAt > Date.now()) return refusedPermit(allFreeAt);
  }
  // A random fraction makes the time unique, so that a refund removes only this use.
  const time = Date.now() + Math.random();
  const refund = (): Promise<unknown> =>
    mapConcurrent(limits, (limit) => uncount(store, limit, time));

  for (const { kind, name, rates } of limits) {
    const longestPeriod = Math.max(0, ...rates.map(({ period }) => period));
    const { value, changed: isCounted } = await countsOf(kind).update(store, name, (count) => {
      const times = count?.times.filter((other) => other > time - longestPeriod) ?? [];
      if (freeAt(times, rates) > time) return undefined;
      return { times: [...times, time].sort((a, b) => a - b), until: time + longestPeriod };
    });
    if (isCounted) continue;
    if (limits.length > 1) await refund();
    return refusedPermit(freeAt(value?.times ?? [], rates));
  }
  return { refund };
}

function uncount(store: Store, { kind, name }: RateLimit, time: number): Promise<boolean> {
  return tryTo("take a use off its count", () =>
    countsOf(kind).update(store, name, (count) => {
      if (!count?.times.includes(time)) return undefined;
      return { ...count, times: count.times.filter((other) => other !== time) };
    }),
  );
}

/** Runs `work` under a lock, or returns undefined if that is taken. A crashed run's lock lapses after `timeout`. */
export async function withLock<T>(
  store: Store,
  { name, timeout }: { name: string; timeout: number },
  work: () => Promise<T>,
): Promise<T | undefined> {
  const lock = await consume(store, siteLimit(name, { max: 1, period: timeout }));
  return lock.refusedUntil ? undefined : work().finally(lock.refund);
}

/** Earlier releases counted failed sign-ins under the kind "guesses", so those are swept too. */
export async function deleteLapsedCounts(store: Store, sweep: Sweep): Promise<void> {
  for (const counts of [countsOf("visitorCounts"), countsOf("guesses")]) {
    const deleteIfLapsed = async (name: string): Promise<void> => {
      const until = (await counts.get(store, name))?.until ?? 0;
      if (until < sweep.now) await counts.delete(store, name);
    };
    await mapConcurrent(await counts.names(store), deleteIfLapsed, sweep);
  }
}
