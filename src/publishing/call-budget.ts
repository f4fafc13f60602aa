import { Postponed } from "../base/problem.ts";
import { isPostFile } from "../comments/build-data.ts";
import type { CallBudget, Services } from "../ports/services.ts";
import { commitRebuildFile } from "./deploy-budget.ts";

/*
 * A Cloudflare Worker may make only 50 outgoing calls for one request. This file wraps its services so that
 * they count their calls. A call past the budget throws `Postponed`, and its work waits for the next run.
 */

/** Reading a file that is large or missing takes a second call, so every read is charged for two. */
const READ_COST = 2;
const WRITE_COST = 1;

/** Returns services that may make `size` calls. Each call is also charged to the `parent` budget, if any. */
export function withCallBudget(unmetered: Services, size: number, parent?: CallBudget): Services {
  const { repository, site, mailer, spamFilter } = unmetered;
  const pathsRead = new Set<string>();
  let callsLeft = size;
  function spend(calls: number): boolean {
    if (calls > callsLeft || parent?.spend(calls) === false) return false;
    callsLeft -= calls;
    return true;
  }
  function metered<Args extends unknown[], T>(
    cost: number,
    call: (...args: Args) => Promise<T>,
  ): typeof call {
    return (...args) => (spend(cost) ? call(...args) : Promise.reject(new Postponed()));
  }

  return {
    ...unmetered,
    budget: { size, spend, unmetered },
    repository: {
      ...repository,
      read: metered(READ_COST, repository.read),
      write: metered(WRITE_COST, repository.write),
      history: metered(1, repository.history),
    },
    mailer: { ...mailer, send: metered(1, mailer.send) },
    webhook: metered(1, unmetered.webhook),
    getJson: metered(1, unmetered.getJson),
    site: {
      ...site,
      // Reads a file of the deployed site. A post's file is charged once, since it is cached after that. The few
      // other files, and `rebuild` below, are free: `size` is kept under the real limit to leave room for them.
      async read(path) {
        if (isPostFile(path) && !pathsRead.has(path) && !spend(1)) throw new Postponed();
        pathsRead.add(path);
        return site.read(path);
      },
    },
    rebuild: (deadline) => commitRebuildFile(unmetered, deadline),
    // When the budget runs out, reports to the spam filter are dropped, not postponed.
    spamFilter: spamFilter && {
      ...spamFilter,
      correct: async (...args) => spend(1) && spamFilter.correct(...args),
    },
  };
}

/** Returns services for one of `parts` concurrent tasks, with an equal share of the budget. */
export function withShareOfCalls(services: Services, parts: number): Services {
  const { budget } = services;
  return budget ? withCallBudget(budget.unmetered, budget.size / parts, budget) : services;
}

/** How many tasks to run at once, if each makes several calls. Many could spend a budget, and none finish. */
export function concurrencyFor({ budget }: Services): number {
  return budget ? 1 : 10;
}

/** Pays ahead to read and write up to `wanted` thread files. Returns how many, and the services to do it with. */
export function prepayThreads(
  services: Services,
  wanted: number,
): { count: number; services: Pick<Services, "repository" | "site"> } {
  let count = 0;
  while (count < wanted && (services.budget?.spend(READ_COST + WRITE_COST) ?? true)) count++;
  // If a file is missing, its read's second call goes to the site, to learn whether it should be there.
  const { repository, site } = services.budget?.unmetered ?? services;
  return { count, services: { repository, site } };
}
