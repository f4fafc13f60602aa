import { logError, UnconfirmedWrite } from "../base/problem.ts";
import { DAY, isoDate, MINUTE } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import { consume, refusedPermit, timesUsed, type Permit, type Rate } from "../store/rate-limit.ts";
import { commit } from "./commit.ts";
import { readBuildInfo } from "./read-build.ts";

/* A host allows only so many deploys a month. A commit that gets none is deployed by a later one. */

/** When the site is rebuilt with a change: now, or by the first hourly run after this time. */
export type RebuildTime = "now" | number;

const DEPLOYS = { kind: "deploys", name: "triggered" } as const;
/** With some to spare, since a commit lands a little after it was counted. */
const MONTH = 30 * DAY + 5 * MINUTE;

/**
 * Three tenths of the budget can go at once, and the rest comes back at an even pace. The pace is
 * such that the whole budget takes a month, so no 30 days can hold more. Each rate allows one deploy
 * more than the one before it, in a longer period.
 */
function ratesOf(perMonth: number): Rate[] {
  if (perMonth === Infinity) return [];
  const burst = Math.ceil(perMonth * 0.3);
  const steps = Math.min(1000, perMonth - burst + 1);
  return Array.from({ length: steps }, (_, step) => ({
    max: burst + step,
    period: (MONTH * (step + 1)) / steps,
  }));
}

/** Never throws: when the store cannot say whether there is room, there is none. */
export function consumeDeploy({ store, settings }: Services): Promise<Permit> {
  return consume(store, { ...DEPLOYS, rates: ratesOf(settings.deploysPerMonth) }).catch(
    (error: unknown) => {
      logError("could not look at the deploy budget", error);
      return refusedPermit(Date.now());
    },
  );
}

export async function lastDeployAt(store: Store): Promise<number> {
  return (await timesUsed(store, { ...DEPLOYS, rates: [] })).at(-1) ?? 0;
}

/** Rebuilds the site with no change to a thread, if the budget has room. */
export async function triggerRebuild(services: Services, deadline: number): Promise<RebuildTime> {
  const { refusedUntil, refund } = await consumeDeploy(services);
  if (refusedUntil !== undefined) return refusedUntil;
  try {
    await (services.rebuild?.(deadline) ?? commitRebuildFile(services, deadline));
    return "now";
  } catch (error) {
    if (!(error instanceof UnconfirmedWrite)) await refund();
    throw error;
  }
}

/** A commit needs no build hook. A host may ignore one that changes nothing in the site's folder. */
export async function commitRebuildFile(services: Services, deadline: number): Promise<void> {
  const { folder } = await readBuildInfo(services);
  const file = [folder, ".postbag-rebuild"].filter(Boolean).join("/");
  const text = `Postbag changes this file to have the site rebuilt.\n${isoDate(Date.now())}\n`;
  const change = (bytes?: Uint8Array): { text?: string } =>
    Buffer.from(bytes ?? []).toString() === text ? {} : { text };
  const prepare = (): Promise<{ message: string }> =>
    Promise.resolve({ message: "Rebuild with the latest comments" });
  await commit(services.repository, { files: [{ file, change }], prepare, deadline });
}
