import { report } from "../base/report.ts";
import { DAY, isoDate, MINUTE } from "../base/time.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { refusedTurn, takeTurn, turnsTaken, type Rate, type Turn } from "../store/rate-limit.ts";
import { commit } from "./commit.ts";
import { readBuildInfo } from "./read-build.ts";

/** When a change will be in the HTML: now, or by a catch-up that cannot come before this time. */
export type Rebuild = "now" | number;

const key = "deploys/triggered";
/** With some to spare, since a commit lands a little after its turn was taken. */
const MONTH = 30 * DAY + 5 * MINUTE;

/**
 * Three tenths of the budget can go at once, and the rest comes back at an even pace. The pace is
 * such that the whole budget takes a month, so no 30 days can hold more.
 */
function ratesOf(perMonth: number): Rate[] {
  if (perMonth === Infinity) return [];
  const burst = Math.ceil(perMonth * 0.3);
  const steps = Math.min(1000, perMonth - burst + 1);
  return Array.from({ length: steps }, (_, step) => ({
    turns: burst + step,
    period: (MONTH * (step + 1)) / steps,
  }));
}

/** Never throws: when the store cannot say whether there is room, there is none. */
export function takeDeployTurn({ store, settings }: Services): Promise<Turn> {
  return takeTurn(store, { key, rates: ratesOf(settings.deploysPerMonth) }).catch(
    (error: unknown) => {
      report("could not look at the deploy budget", error);
      return refusedTurn(Date.now());
    },
  );
}

export async function lastDeployAt(store: Store): Promise<number> {
  return (await turnsTaken(store, { key })).at(-1) ?? 0;
}

/** Rebuilds the site with no change to a thread, if the budget has room. */
export async function triggerRebuild(services: Services, until: number): Promise<Rebuild> {
  const { refusedUntil, giveBack } = await takeDeployTurn(services);
  if (refusedUntil !== undefined) return refusedUntil;
  try {
    await (services.rebuild?.() ?? commitStamp(services, until));
    return "now";
  } catch (error) {
    if (!(error instanceof Unconfirmed)) await giveBack();
    throw error;
  }
}

/** A commit needs no build hook. A host may ignore one that changes nothing in the site's folder. */
async function commitStamp(services: Services, until: number): Promise<void> {
  const { folder } = await readBuildInfo(services);
  const file = [folder, ".postbag-rebuild"].filter(Boolean).join("/");
  const text = `Postbag changes this file to have the site rebuilt.\n${isoDate(Date.now())}\n`;
  const change = (bytes?: Uint8Array): { text?: string } =>
    Buffer.from(bytes ?? []).toString() === text ? {} : { text };
  const prepare = (): Promise<{ message: string }> =>
    Promise.resolve({ message: "Rebuild with the latest comments" });
  await commit(services.repository, { files: [{ file, change }], prepare, until });
}
