import { mapConcurrent, prefetch } from "../base/concurrency.ts";
import { Problem, problemOf, unlessPostponed } from "../base/problem.ts";
import { DAY } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { concurrencyFor } from "../publishing/call-budget.ts";
import { lastDeployAt, triggerRebuild } from "../publishing/deploy-budget.ts";
import { purgePosts } from "../publishing/purge.ts";
import { readBuildInfo } from "../publishing/read-build.ts";
import type { Change } from "../publishing/recent-changes.ts";
import { allWatchedPosts, reschedule, type WatchedPost } from "../publishing/watch-list.ts";
import { checkPost, type CheckedPost } from "./check-post.ts";
import { Comparison } from "./comparison.ts";
import { noteBuild, settleDifferences } from "./new-build.ts";

/**
 * The hourly check that the store, git and the deployed site agree. After a new build it looks at all
 * comments, and otherwise at the posts that have changed lately. It rebuilds the site if that lacks a change.
 */
export async function catchUp(services: Services, deadline: number): Promise<void> {
  const run = new Comparison(services, await readBuildInfo(services), deadline);
  const progress = await noteBuild(run);
  try {
    // The differences come first. They are few, while a new build makes every recently changed post due.
    const failures = [
      await settleDifferences(run, progress).catch(problemOf),
      await checkDuePosts(run),
    ];
    for (const failure of failures) if (failure) throw failure;
  } finally {
    await run.tellOwner();
  }
}

/** A post whose check fails, or is not reached by the deadline, stays due. Returns the first such failure. */
async function checkDuePosts(run: Comparison): Promise<Problem | undefined> {
  const { services, deadline, startedAt } = run;
  const duePosts = (await allWatchedPosts(services))
    .filter(({ dueAt }) => dueAt <= Date.now())
    .sort((a, b) => a.dueAt - b.dueAt);
  if (duePosts.length === 0) return undefined;
  const tryCheck = (post: WatchedPost): Promise<CheckedPost | Problem | undefined> =>
    unlessPostponed(checkPost(run, post)).catch(problemOf);
  const concurrency = concurrencyFor(services);
  const results = await mapConcurrent(duePosts, tryCheck, { deadline, concurrency });
  const checked = results.filter((result) => result !== undefined && "undeployed" in result);

  // Purge the CDN again: a response from before the change may have been cached after the commit's own purge.
  const paths = checked.flatMap(({ post }) => (post.settled ? [] : post.path));
  const purging = prefetch(purgePosts(services, paths));
  const lastDeploy = await lastDeployAt(services.store);
  const undeployed = checked.flatMap((post) => post.undeployed);
  const needsRebuild = undeployed.some((change) => needsDeploy(change, lastDeploy));
  const rebuild = needsRebuild ? await triggerRebuild(services, deadline) : undefined;
  await purging;

  // If the deploy budget refuses the rebuild, `rebuild` is the time from which it will allow one.
  for (const { next, undeployed } of checked) {
    if (next && undeployed.length > 0 && typeof rebuild === "number")
      next.dueAt = Math.min(next.dueAt, rebuild);
  }
  await reschedule(services.store, checked, startedAt);
  return results.find((result) => result instanceof Problem);
}

/** True if its commit skipped the deploy and none has run since, or if both it and the last deploy are a day old. */
function needsDeploy({ at, deferred }: Change, lastDeploy: number): boolean {
  return (deferred && at > lastDeploy) || Math.max(at, lastDeploy) < Date.now() - DAY;
}
