import * as v from "valibot";
import { inGroupsOf } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { commentIdOf } from "../comments/submission.ts";
import { absentComments, firstSubmission, origins } from "../moderation/origins.ts";
import { subscriptions } from "../notices/subscriptions.ts";
import type { Store } from "../ports/services.ts";
import { concurrencyFor } from "../publishing/call-budget.ts";
import { makeAllDue } from "../publishing/watch-list.ts";
import { Records } from "../store/records.ts";
import type { Comparison } from "./comparison.ts";
import { reconcile } from "./reconcile.ts";

/*
 * Each build lists the comments that git has. When a build is new, that list is held against the store's keys, which
 * finds any comment, however old, that has gone or come back. The store names a comment by the hash of its id.
 */

/** `build` is a hash of the last build that was seen. `after` is a cursor, until all its differences are settled. */
const ProgressSchema = v.object({ build: v.string(), after: v.optional(v.string()) });
type Progress = v.InferOutput<typeof ProgressSchema>;
const progress = new Records("progress", ProgressSchema);
const NAME = "build";

/** If the build is new, makes every recently changed post due for its check. Returns how far the comparison is. */
export async function noteBuild({ services: { store }, build }: Comparison): Promise<Progress> {
  const fresh = { build: hashOf(JSON.stringify(build)), after: "" };
  const stored = await progress.get(store, NAME);
  if (stored?.build === fresh.build) return stored;
  await makeAllDue(store);
  await progress.set(store, NAME, fresh);
  return fresh;
}

/** Reconciles each comment on which the store and the build differ. The next run goes on where this one stops. */
export async function settleDifferences(
  run: Comparison,
  { build, after }: Progress,
): Promise<void> {
  const { store } = run.services;
  const ids = after === undefined || !run.build.idsHash ? undefined : await run.idsInBuild();
  if (after === undefined || !ids) return;
  const idsByName = new Map([...ids].map((id) => [hashOf(id), id]));
  const names = (await findDifferences(store, idsByName)).filter((name) => name > after);
  for (const group of inGroupsOf(concurrencyFor(run.services), names)) {
    if (Date.now() >= run.deadline) return;
    await Promise.all(group.map((name) => reconcileNamed(run, name, idsByName.get(name))));
    await progress.set(store, NAME, { build, after: group.at(-1) });
  }
  await progress.set(store, NAME, { build });
}

async function findDifferences(store: Store, inBuild: Map<string, string>): Promise<string[]> {
  // In the first format, a comment could have a subscription and no origin.
  const [absentNames, ...knownNames] = await Promise.all([
    absentComments.names(store),
    origins.names(store),
    subscriptions.names(store),
  ]);
  const absent = new Set(absentNames);
  const known = new Set([...absentNames, ...knownNames.flat()]);
  return [...known].filter((name) => absent.has(name) === inBuild.has(name)).sort();
}

async function reconcileNamed(run: Comparison, name: string, idInBuild?: string): Promise<void> {
  const { store } = run.services;
  const submission = await firstSubmission(store, name);
  if (submission) return reconcile(run, submission.post?.path ?? "", commentIdOf(submission));
  const subscription = await subscriptions.get(store, name);
  if (subscription) return reconcile(run, subscription.post.path, subscription.commentId);
  // The store has nothing private of it. If the build has it, the build says on which post.
  return idInBuild ? reconcile(run, "", idInBuild) : absentComments.add(store, name);
}
