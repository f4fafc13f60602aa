import * as v from "valibot";
import { inGroupsOf } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { Problem, problemOf, unlessPostponed } from "../base/problem.ts";
import { commentIdOf } from "../comments/submission.ts";
import { absentComments, firstSubmission, origins } from "../moderation/origins.ts";
import { subscriptions } from "../notices/subscriptions.ts";
import type { Store } from "../ports/services.ts";
import { concurrencyFor } from "../publishing/call-budget.ts";
import { findComment } from "../publishing/find-comment.ts";
import { makeAllDue } from "../publishing/watch-list.ts";
import { Records } from "../store/records.ts";
import type { Comparison } from "./comparison.ts";
import { reconcile } from "./reconcile.ts";

/*
 * Each build lists the comments that git has. When a build is new, that list is held against the store's keys, which
 * finds any comment, however old, that has gone or come back. The store names a comment by the hash of its id.
 */

const ProgressSchema = v.object({
  /** A hash of the last build that was seen. */
  build: v.string(),
  isDone: v.boolean(),
  /** The last name that has been dealt with, and whether any so far must be tried again. */
  after: v.string(),
  hasLeftSome: v.boolean(),
});
type Progress = v.InferOutput<typeof ProgressSchema>;
const START = { isDone: false, after: "", hasLeftSome: false };
const progress = new Records("progress", ProgressSchema);
const NAME = "build";

/** If the build is new, makes every recently changed post due for its check. Returns how far the comparison is. */
export async function noteBuild({ services: { store }, build }: Comparison): Promise<Progress> {
  const fresh = { build: hashOf(JSON.stringify(build)), ...START };
  const stored = await progress.get(store, NAME);
  if (stored?.build === fresh.build) return stored;
  await makeAllDue(store);
  await progress.set(store, NAME, fresh);
  return fresh;
}

/**
 * Reconciles each comment on which the store and the build differ. The next run goes on where this one stops. A
 * comment that fails holds up no other. Returns the first failure.
 */
export async function settleDifferences(
  run: Comparison,
  earlier: Progress,
): Promise<Problem | undefined> {
  const { store } = run.services;
  const ids = earlier.isDone || !run.build.idsHash ? undefined : await run.idsInBuild();
  if (!ids) return undefined;
  const idsByName = new Map([...ids].map((id) => [hashOf(id), id]));
  const names = (await findDifferences(store, idsByName)).filter((name) => name > earlier.after);
  const settle = (name: string): Promise<boolean | Problem | undefined> =>
    unlessPostponed(reconcileNamed(run, name, idsByName.get(name))).catch(problemOf);
  let { hasLeftSome } = earlier;
  let failure: Problem | undefined;
  for (const group of inGroupsOf(concurrencyFor(run.services), names)) {
    const results = Date.now() < run.deadline ? await Promise.all(group.map(settle)) : [undefined];
    failure ??= results.find((result) => result instanceof Problem);
    // The run is out of time or of calls.
    if (results.includes(undefined)) return failure;
    hasLeftSome ||= results.some((result) => result !== true);
    await progress.set(store, NAME, { ...earlier, after: group.at(-1) ?? "", hasLeftSome });
  }
  await progress.set(store, NAME, { ...earlier, ...START, isDone: !hasLeftSome });
  return failure;
}

async function findDifferences(store: Store, inBuild: Map<string, string>): Promise<string[]> {
  const [absentNames, subscribedNames, originNames] = await Promise.all([
    absentComments.names(store),
    subscriptions.names(store),
    origins.names(store),
  ]);
  const [absent, subscribed] = [new Set(absentNames), new Set(subscribedNames)];
  // A subscription counts by itself. It may be older than origins are, or a crash may have left it behind.
  const hasGone = (name: string): boolean =>
    !inBuild.has(name) && (!absent.has(name) || subscribed.has(name));
  const isBack = (name: string): boolean => inBuild.has(name) && absent.has(name);
  const known = new Set([...absentNames, ...subscribedNames, ...originNames]);
  return [...known].filter((name) => hasGone(name) || isBack(name)).sort();
}

async function reconcileNamed(run: Comparison, name: string, idInBuild?: string): Promise<boolean> {
  const { services } = run;
  const submission = await firstSubmission(services.store, name);
  const subscription = submission ? undefined : await subscriptions.get(services.store, name);
  const commentId = submission ? commentIdOf(submission) : (subscription?.commentId ?? idInBuild);
  const knownPath = (submission ?? subscription)?.post?.path;
  const path = knownPath ?? (commentId && (await findComment(services, "", commentId)).path);
  if (commentId && path) return reconcile(run, path, commentId);
  // The store has nothing private of it, so its index only follows the build.
  await (idInBuild
    ? absentComments.delete(services.store, name)
    : absentComments.add(services.store, name));
  return true;
}
