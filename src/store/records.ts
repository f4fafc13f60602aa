import * as v from "valibot";
import { backOff, mapConcurrent } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import type { Store } from "../ports/services.ts";
import { describeKind, type Kind } from "./kinds.ts";

/* Typed JSON records in the host's private key-value store. kinds.ts lists each kind with its keys. */

export interface Updated<T> {
  value: T | undefined;
  changed: boolean;
}

/** One hourly pass that erases expired records. */
export interface Sweep {
  now: number;
  /** The start time of the last sweep that finished all its work. */
  lastFullSweepAt: number;
  /** No new work is started after this time. */
  deadline: number;
}

/** Keys whose 13-digit times share the first six digits form a slice. It spans nearly three hours. */
const SLICE_MS = 10_000_000;

/** Reads and writes the JSON records of one kind. A record's `name` is its key without the prefix. */
export class Records<T> {
  readonly prefix: string;

  constructor(
    readonly kind: Kind,
    readonly schema: v.GenericSchema<unknown, T>,
  ) {
    this.prefix = describeKind(kind).prefix;
  }

  async get(store: Store, name: string): Promise<T | undefined> {
    return this.parse(name, (await store.get(this.prefix + name))?.text);
  }

  set(store: Store, name: string, value: T): Promise<void> {
    return store.set(this.prefix + name, JSON.stringify(value));
  }

  /** Stores a new record. Returns false if there is one already. */
  create(store: Store, name: string, value: T): Promise<boolean> {
    return store.replace(this.prefix + name, JSON.stringify(value), undefined);
  }

  /** Changes a record atomically. `change` returns undefined for no change, and reruns if another write wins. */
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
      const before = this.parse(name, stored?.text);
      const after = change(before);
      const text = after === undefined ? undefined : JSON.stringify(after);
      const isWritten = text && (await store.replace(key, text, stored?.version));
      if (isWritten) return { value: after, changed: true };
      if (cached) continue;
      if (after === undefined) return { value: before, changed: false };
      await backOff(attempt, { initial: 10, max: 500 });
    }
    throw new Problem("The private store is too busy. Try again in a moment.", 503);
  }

  /** Stores `value` unless there is a record already, and returns the record that the store then has. */
  getOrCreate(store: Store, name: string, value: T): Promise<Updated<T>> {
    return this.update(store, name, (record) => (record ? undefined : value));
  }

  /** Like `update`, but a missing record counts as `empty`, and nothing is written unless something differs. */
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

  /**
   * Lists the records older than `age`. Their names must begin with `folder` and then a time. So that the cost
   * does not grow with the store, it looks only in the slices that have reached that age since the last sweep.
   */
  async olderThan(
    store: Store,
    age: number,
    { now, lastFullSweepAt }: Sweep,
    folder = "",
  ): Promise<string[]> {
    const firstSlice = Math.floor((lastFullSweepAt - age) / SLICE_MS);
    const lastSlice = Math.floor((now - age) / SLICE_MS);
    const prefixOf = (slice: number): string => sortableTime(slice * SLICE_MS).slice(0, 6);
    // If sweeps were missed, more than two slices are due, and then everything is listed.
    const isOnSchedule = lastSlice === firstSlice || lastSlice === firstSlice + 1;
    const prefixes = isOnSchedule ? [...new Set([firstSlice, lastSlice])].map(prefixOf) : [""];
    const names = await Promise.all(prefixes.map((prefix) => this.names(store, folder + prefix)));
    return names.flat().filter((name) => name < folder + sortableTime(now - age));
  }

  /** Deletes the records older than their kind's `kept`. `beforeDelete` gets each name without its `<time>-`. */
  async deleteExpired(
    store: Store,
    sweep: Sweep,
    beforeDelete?: (name: string) => Promise<void>,
  ): Promise<void> {
    const { kept } = describeKind(this.kind);
    const expired = typeof kept === "number" ? await this.olderThan(store, kept, sweep) : [];
    const remove = async (name: string): Promise<void> => {
      await beforeDelete?.(name.slice(name.indexOf("-") + 1));
      await this.delete(store, name);
    };
    await mapConcurrent(expired, remove, sweep);
  }

  /** Reads a record as the store has it, and upgrades it. Throws if it is damaged. */
  parse(name: string, text: string | undefined): T | undefined {
    try {
      if (text === undefined) return undefined;
      const stored = v.parse(v.record(v.string(), v.unknown()), JSON.parse(text));
      return v.parse(this.schema, describeKind(this.kind).upgrade?.(stored) ?? stored);
    } catch {
      throw new Problem(
        `The record ${this.prefix}${name} in the private store is damaged. Mend or delete it.`,
      );
    }
  }
}

/** A set of names, each stored as an empty record. */
export class Index extends Records<object> {
  constructor(kind: Kind) {
    super(kind, v.object({}));
  }

  add(store: Store, name: string): Promise<void> {
    return this.set(store, name, {});
  }

  /** Adds a name with the current time in front, so that it can expire. */
  addNow(store: Store, name: string): Promise<void> {
    return this.add(store, `${sortableTime(Date.now())}-${name}`);
  }
}

/** Pads a time to 13 digits, so that keys that begin with it sort by age. */
export function sortableTime(time: number): string {
  return String(Math.max(0, Math.floor(time))).padStart(13, "0");
}
