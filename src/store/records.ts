import * as v from "valibot";
import { backOff, mapSome } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import type { Store } from "../ports/store.ts";

export interface Updated<T> {
  value: T | undefined;
  changed: boolean;
}

/** One round of erasing what has grown old. */
export interface Sweep {
  now: number;
  /** When the last round that got through everything began. */
  last: number;
  /** When to start nothing new. */
  until: number;
}

/** The time, nearly three hours, in which stamps have the same first six digits. */
const SLICE = 10_000_000;

/** One kind of JSON record in the private store, under one prefix. */
export class Records<T> {
  constructor(
    readonly prefix: string,
    readonly schema: v.GenericSchema<unknown, T>,
  ) {}

  async get(store: Store, name: string): Promise<T | undefined> {
    return this.#parse(name, (await store.get(this.prefix + name))?.text);
  }

  set(store: Store, name: string, value: T): Promise<void> {
    return store.set(this.prefix + name, JSON.stringify(value));
  }

  /** False if there is one already. */
  create(store: Store, name: string, value: T): Promise<boolean> {
    return store.replace(this.prefix + name, JSON.stringify(value), undefined);
  }

  /** Atomic. `change` runs again if another write came first; it returns nothing for no change. */
  async update(
    store: Store,
    name: string,
    change: (value: T | undefined) => T | undefined,
  ): Promise<Updated<T>> {
    const key = this.prefix + name;
    for (let attempt = 0; attempt < 30; attempt++) {
      // The cached copy may be stale. A write detects that, so only "nothing to change" needs a fresh read.
      const cached = attempt === 0 ? store.lastSeen?.(key) : undefined;
      const stored = cached ?? (await store.get(key));
      const current = this.#parse(name, stored?.text);
      const value = change(current);
      if (
        value !== undefined &&
        (await store.replace(key, JSON.stringify(value), stored?.version))
      ) {
        return { value, changed: true };
      }
      if (cached) continue;
      if (value === undefined) return { value: current, changed: false };
      await backOff(attempt, { first: 10, most: 500 });
    }
    throw new Problem("The private store is too busy. Try again in a moment.", 503);
  }

  /** For a record that counts as `empty` while it is missing. Writes only if something differs. */
  async updateOr(store: Store, name: string, empty: T, change: (value: T) => T): Promise<T> {
    const { value } = await this.update(store, name, (before = empty) => {
      const after = change(before);
      return JSON.stringify(after) === JSON.stringify(before) ? undefined : after;
    });
    return value ?? empty;
  }

  delete(store: Store, name: string): Promise<void> {
    return store.delete(this.prefix + name);
  }

  async names(store: Store, folder = ""): Promise<string[]> {
    return (await store.list(this.prefix + folder)).map((key) => key.slice(this.prefix.length));
  }

  /** For records whose names, after `folder`, begin with a `stamp`. Lists only what the last sweep left. */
  async olderThan(store: Store, age: number, { now, last }: Sweep, folder = ""): Promise<string[]> {
    const [first, final] = [Math.floor((last - age) / SLICE), Math.floor((now - age) / SLICE)];
    const slices = [...new Set([first, final])].map((slice) => stamp(slice * SLICE).slice(0, 6));
    const prefixes = final - first === 0 || final - first === 1 ? slices : [""];
    const names = await Promise.all(prefixes.map((prefix) => this.names(store, folder + prefix)));
    return names.flat().filter((name) => name < folder + stamp(now - age));
  }

  /** For an index, `expire` first gets the name that follows the stamp. */
  async deleteOlderThan(
    store: Store,
    age: number,
    sweep: Sweep,
    expire?: (name: string) => Promise<void>,
  ): Promise<void> {
    const remove = async (name: string): Promise<void> => {
      await expire?.(name.slice(name.indexOf("-") + 1));
      await this.delete(store, name);
    };
    await mapSome(await this.olderThan(store, age, sweep), remove, sweep.until);
  }

  #parse(name: string, text: string | undefined): T | undefined {
    try {
      return text === undefined ? undefined : v.parse(this.schema, JSON.parse(text));
    } catch {
      throw new Problem(
        `The record ${this.prefix}${name} in the private store is damaged. Mend or delete it.`,
      );
    }
  }
}

/** A time as the start of a key, so that keys sort by age. */
export function stamp(time: number): string {
  return String(Math.max(0, Math.floor(time))).padStart(13, "0");
}
