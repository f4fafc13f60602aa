import * as v from "valibot";
import { logError, Problem, tryTo } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { retryDeletions } from "../moderation/intake/delete-forms.ts";
import { fingerprints } from "../moderation/intake/fingerprints.ts";
import { pickUpMissed } from "../moderation/intake/missed-forms.ts";
import { trials } from "../moderation/intake/trial-arrival.ts";
import { log } from "../moderation/log.ts";
import { deleteStaleKeys, eraseOldTexts, idsOf } from "../moderation/queue.ts";
import { forgetUnusedTickets } from "../moderation/readers/tickets.ts";
import { sentNotices } from "../notices/deliver.ts";
import { flushOutbox } from "../notices/flush-outbox.ts";
import { forgetOldLinks, forgetOldRequests } from "../notices/recipients.ts";
import { eraseUnconfirmed } from "../notices/subscriptions.ts";
import type { Services, Store } from "../ports/services.ts";
import { withShareOfCalls } from "../publishing/call-budget.ts";
import { catchUp } from "../reconciling/catch-up.ts";
import { deleteLapsedCounts } from "../store/rate-limit.ts";
import { Records, type Sweep } from "../store/records.ts";
import { deleteOldResultPages } from "../store/result-pages.ts";

/** Tasks by their description, which the log shows after “could not” if the task fails. */
type Tasks = Record<string, (sweep: Sweep) => Promise<void>>;

function mainTasks(services: Services): Tasks {
  // On a host that limits outgoing calls, the two tasks that call this are each held to half of the limit.
  const withHalfOfCalls = (): Services => withShareOfCalls(services, 2);
  return {
    // In this order, or the key of a submission that is just being picked up could be deleted as stale.
    "pick up missed submissions": (sweep) =>
      pickUpMissed(services, sweep.deadline).finally(() =>
        tryTo("tidy the queue", () => deleteStaleKeys(services.store, sweep)),
      ),
    "send waiting mail": ({ deadline }) =>
      flushOutbox(withHalfOfCalls(), deadline, () => idsOf(services.store, "waiting")),
    "catch up on changes and deploys": ({ deadline }) => catchUp(withHalfOfCalls(), deadline),
    "delete decided submissions from the host's form service": (sweep) =>
      retryDeletions(services, sweep),
  };
}

function erasingTasks(store: Store): Tasks {
  return {
    "erase old texts": (sweep) => eraseOldTexts(store, sweep),
    "erase unconfirmed addresses": (sweep) => eraseUnconfirmed(store, sweep),
    "forget old requests to confirm": (sweep) => forgetOldRequests(store, sweep),
    "forget the links in old mails": (sweep) => forgetOldLinks(store, sweep),
    "shorten the log": (sweep) => log.deleteExpired(store, sweep),
    "forget old fingerprints": (sweep) => fingerprints.deleteExpired(store, sweep),
    "forget sent mail": (sweep) => sentNotices.deleteExpired(store, sweep),
    "forget unused tickets": (sweep) => forgetUnusedTickets(store, sweep),
    "forget lapsed rate limits": (sweep) => deleteLapsedCounts(store, sweep),
    "forget old result pages": (sweep) => deleteOldResultPages(store, sweep),
    "forget trials": (sweep) => trials.deleteExpired(store, sweep),
  };
}

/** Records the start of the last run that finished erasing, so that the next run can carry on from there. */
const progress = new Records("progress", v.object({ from: v.number() }));

/**
 * The hourly maintenance run of every host. Returns the descriptions of the tasks that failed. Tasks run
 * concurrently, so that a slow service delays only its own task. They start no new work after 15 seconds,
 * which is half of a scheduled function's time.
 */
export async function upkeep(services: Services): Promise<string[]> {
  const { store } = services;
  const now = Date.now();
  const lastProgress = await progress.get(store, "erasing").catch(() => undefined);
  const sweep = { now, lastFullSweepAt: lastProgress?.from ?? 0, deadline: now + 15 * SECOND };

  async function run(tasks: Tasks): Promise<string[]> {
    const failures = Object.entries(tasks).map(async ([description, task]) =>
      (await tryTo(description, () => task(sweep))) ? [] : [description],
    );
    return (await Promise.all(failures)).flat();
  }

  async function erase(): Promise<string[]> {
    const failed = await run(erasingTasks(store));
    const isComplete = failed.length === 0 && Date.now() < sweep.deadline;
    const save = (): Promise<unknown> => progress.set(store, "erasing", { from: now });
    if (isComplete) await tryTo("note how far it has erased", save);
    return failed;
  }

  const mainRun = run(mainTasks(services));
  return (await Promise.all([mainRun, erase(), pollNetworks(services, mainRun)])).flat();
}

async function pollNetworks(services: Services, otherTasks: Promise<unknown>): Promise<string[]> {
  if (!services.settings.networks) return [];
  // Where outgoing calls are limited, polling uses what the other tasks leave. Such a host has time to wait.
  if (services.budget) await otherTasks;
  const deadline = Date.now() + 15 * SECOND;
  const { collectReplies } = await import("../networks/collect-replies.ts");
  return collectReplies(services, deadline).catch((error: unknown) => {
    logError("could not read the networks", error);
    return ["read the networks"];
  });
}

/** Throws if any task failed, for a host that then shows the scheduled run as failed. */
export function requireNoneFailed(failed: string[]): void {
  if (failed.length > 0)
    throw new Problem(`Could not ${failed.join(", ")}. The next run tries again.`);
}
