import * as v from "valibot";
import { report, tryTo } from "../base/report.ts";
import { DAY, isoDate, MINUTE } from "../base/time.ts";
import { Records } from "../ports/records.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { readBuildInfo } from "./read-build.ts";
import { commit } from "./read-change-write.ts";

/** When a change will be in the HTML: now, or by a catch-up that cannot come before this time. */
export type Rebuild = "now" | number;

const ledger = new Records("deploys/", v.object({ times: v.array(v.number()) }));
const LEDGER = "triggered";
/** With some to spare, since a commit lands a little after its turn was taken. */
const MONTH = 30 * DAY + 5 * MINUTE;

/**
 * Three tenths of the budget can go at once, and the rest comes back at an even pace. The pace is
 * such that the whole budget takes a month, so no 30 days can hold more.
 */
export function nextDeployAt(times: number[], perMonth: number): number {
  if (perMonth === 0) return Infinity;
  if (perMonth === Infinity) return 0;
  const burst = Math.ceil(perMonth * 0.3);
  const gap = MONTH / (perMonth - burst + 1);
  const binding = times.toReversed().slice(burst - 1, perMonth);
  return Math.max(0, ...binding.map((time, index) => time + (index + 1) * gap));
}

export interface Turn {
  rebuild: Rebuild;
  /** For when no commit came of it. */
  giveBack: () => Promise<void>;
}

/** Never throws: when the store cannot say whether there is room, there is none. */
export async function takeDeployTurn({ store, settings }: Services): Promise<Turn> {
  // The fraction tells two turns in one millisecond apart.
  const time = Date.now() + Math.random();
  try {
    const { value, changed } = await ledger.update(store, LEDGER, (taken) => {
      const times = taken?.times.filter((other) => other > time - MONTH).slice(-1000) ?? [];
      if (nextDeployAt(times, settings.deploysPerMonth) > time) return undefined;
      return { times: [...times, time].sort((a, b) => a - b) };
    });
    if (!changed) return noTurn(nextDeployAt(value?.times ?? [], settings.deploysPerMonth));
    return { rebuild: "now", giveBack: () => giveBack(store, time) };
  } catch (error) {
    report("could not look at the deploy budget", error);
    return noTurn();
  }
}

export function noTurn(rebuild = Date.now()): Turn {
  return { rebuild, giveBack: () => Promise.resolve() };
}

async function giveBack(store: Store, time: number): Promise<void> {
  await tryTo("give back an unused deploy", () =>
    ledger.update(
      store,
      LEDGER,
      (taken) => taken && { times: taken.times.filter((other) => other !== time) },
    ),
  );
}

export async function lastDeployAt(store: Store): Promise<number> {
  return (await ledger.get(store, LEDGER))?.times.at(-1) ?? 0;
}

/** Rebuilds the site with no change to a thread, if the budget has room. */
export async function triggerRebuild(services: Services, until: number): Promise<Rebuild> {
  const turn = await takeDeployTurn(services);
  try {
    if (turn.rebuild === "now") await (services.rebuild?.() ?? commitStamp(services, until));
    return turn.rebuild;
  } catch (error) {
    if (!(error instanceof Unconfirmed)) await turn.giveBack();
    throw error;
  }
}

/** A commit needs no build hook. A host may ignore one that changes nothing in the site's folder. */
async function commitStamp(services: Services, until: number): Promise<void> {
  const { folder } = await readBuildInfo(services);
  const text = `Postbag changes this file to have the site rebuilt.\n${isoDate(Date.now())}\n`;
  await commit(services.repository, {
    files: [
      {
        file: [folder, ".postbag-rebuild"].filter(Boolean).join("/"),
        change: (bytes) => (Buffer.from(bytes ?? []).toString() === text ? undefined : text),
      },
    ],
    message: () => Promise.resolve("Rebuild with the latest comments"),
    until,
  });
}
