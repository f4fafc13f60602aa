import { Postponed } from "../base/problem.ts";
import { isPostFile } from "../comments/build-data.ts";
import type { Repository } from "../ports/repository.ts";
import type { CallBudget, Services } from "../ports/services.ts";
import { commitRebuildFile } from "./deploy-budget.ts";

/*
 * A Worker's request may make only 50 calls to the outside. Its services are wrapped here, so that
 * a call past the budget throws `Postponed`, and the work that met it is left for the next run.
 */

/** A file that is large or missing takes a second call. */
const [READ, WRITE] = [2, 1];

export function withCallBudget(unmetered: Services, size: number, whole?: CallBudget): Services {
  const { repository, site, mailer, spamFilter } = unmetered;
  const pathsPaidFor = new Set<string>();
  let left = size;
  function spend(calls: number): boolean {
    if (calls > left || whole?.spend(calls) === false) return false;
    left -= calls;
    return true;
  }
  function metered<Args extends unknown[], T>(
    calls: number,
    call: (...args: Args) => Promise<T>,
  ): typeof call {
    return (...args) => (spend(calls) ? call(...args) : Promise.reject(new Postponed()));
  }

  return {
    ...unmetered,
    budget: { size, spend, unmetered },
    repository: {
      ...repository,
      read: metered(READ, repository.read),
      write: metered(WRITE, repository.write),
    },
    mailer: { ...mailer, send: metered(1, mailer.send) },
    webhook: metered(1, unmetered.webhook),
    getJson: metered(1, unmetered.getJson),
    site: {
      ...site,
      // The site's few other files, and a rebuild, take the calls that the budget leaves over.
      async read(path) {
        if (isPostFile(path) && !pathsPaidFor.has(path) && !spend(1)) throw new Postponed();
        pathsPaidFor.add(path);
        return site.read(path);
      },
    },
    rebuild: (deadline) => commitRebuildFile(unmetered, deadline),
    // In a large batch, the filter hears of as many mistakes as there are calls for.
    spamFilter: spamFilter && {
      ...spamFilter,
      correct: async (...args) => spend(1) && spamFilter.correct(...args),
    },
  };
}

/** For work that goes on side by side with other work, so that none starves the rest. */
export function withShareOfCalls(services: Services, parts: number): Services {
  const { budget } = services;
  return budget ? withCallBudget(budget.unmetered, budget.size / parts, budget) : services;
}

/** Pays ahead for changing as many threads as it can. The repository that it gives charges nothing more. */
export function prepayThreads(
  services: Services,
  wanted: number,
): { count: number; repository: Repository } {
  let count = 0;
  while (count < wanted && services.budget?.spend(READ + WRITE) !== false) count++;
  return { count, repository: (services.budget?.unmetered ?? services).repository };
}
