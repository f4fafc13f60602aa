import { logError, UnconfirmedWrite } from "../base/problem.ts";
import { DAY, HOUR, isoDate, MINUTE } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import {
  consume,
  nextFreeAt,
  refusedPermit,
  useTimes,
  type Permit,
  type Rate,
} from "../store/rate-limit.ts";
import { commit } from "./commit.ts";
import { readBuildInfo } from "./read-build.ts";
import { isUnbuilt, recentChangesOn } from "./recent-changes.ts";

/* Rations deploys, since a host allows only so many a month. A commit over the budget waits for a later deploy. */

/** When the site is rebuilt with a change: now, or by the first hourly run after this time. */
export type RebuildTime = "now" | number;

const DEPLOYS = { kind: "deploys", name: "triggered" } as const;
/** The budget's period. Five minutes are added, since a commit lands a little after its deploy was counted. */
const MONTH = 30 * DAY + 5 * MINUTE;

/**
 * Turns a monthly budget into sliding-window rates. 30% of it can be used at once, and the rest evenly over
 * the month. With 10 a month: at most 3 deploys in any eighth of a month, 4 in any two eighths, and so on up
 * to 10.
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

/** Takes one deploy from the budget. Never throws: if the store fails, the deploy is refused. */
export function consumeDeploy({ store, settings }: Services): Promise<Permit> {
  const limit = { ...DEPLOYS, rates: ratesOf(settings.deploysPerMonth) };
  return consume(store, limit).catch((error: unknown) => {
    logError("could not look at the deploy budget", error);
    return refusedPermit(Date.now());
  });
}

export async function lastDeployAt(store: Store): Promise<number> {
  return (await useTimes(store, { ...DEPLOYS, rates: [] })).at(-1) ?? 0;
}

/** The time from which the budget has room for a deploy. Never throws. */
export async function nextDeployAt({ store, settings }: Services): Promise<number> {
  const limit = { ...DEPLOYS, rates: ratesOf(settings.deploysPerMonth) };
  return Math.max(Date.now(), await nextFreeAt(store, limit).catch(() => 0));
}

/**
 * Whether an approval by a tap should leave its deploy to a later one, or to the hourly run. Taps come in rows,
 * so it does if the moderator has more comments before them, or if there was a deploy in the last hour.
 */
export async function shouldShareDeploy(
  { store, settings }: Services,
  { moreToCome }: { moreToCome: boolean },
): Promise<boolean> {
  if (settings.deploysPerMonth === Infinity) return false;
  return moreToCome || (await lastDeployAt(store).catch(() => 0)) > Date.now() - HOUR;
}

/** When the site is rebuilt with the latest change to a comment, or "built" if it has been. */
export async function rebuildTimeOf(
  services: Services,
  path: string,
  commentId: string,
): Promise<RebuildTime | "built"> {
  const [build, { changes }, lastDeploy] = await Promise.all([
    readBuildInfo(services),
    recentChangesOn(services.store, path),
    lastDeployAt(services.store),
  ]);
  const change = changes.find((one) => one.commentId === commentId);
  if (!change || !isUnbuilt(change, build)) return "built";
  return change.deferred && change.at > lastDeploy ? nextDeployAt(services) : "now";
}

/** Rebuilds the site without changing a comment. If the budget is used up, it returns when there will be room. */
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

/** Triggers a rebuild by committing a dummy file. It is in the site's folder, as hosts may ignore other commits. */
export async function commitRebuildFile(services: Services, deadline: number): Promise<void> {
  const { folder } = await readBuildInfo(services);
  const file = [folder, ".postbag-rebuild"].filter(Boolean).join("/");
  const text = `Postbag changes this file to have the site rebuilt.\n${isoDate(Date.now())}\n`;
  // No `text` means that the file has it already, so nothing is written.
  const change = (bytes?: Uint8Array): { text?: string } =>
    Buffer.from(bytes ?? []).toString() === text ? {} : { text };
  const prepare = (): Promise<{ message: string }> =>
    Promise.resolve({ message: "Rebuild with the latest comments" });
  await commit(services.repository, { files: [{ file, change }], prepare, deadline });
}
