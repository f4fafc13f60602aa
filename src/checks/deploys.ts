import { mapConcurrent } from "../base/concurrency.ts";
import { HOUR, isoDate } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { readBuildInfo } from "../publishing/read-build.ts";
import { hasCommit, isUnbuilt, recentChangesOn } from "../publishing/recent-changes.ts";
import { pathsToUpdate, watchedPosts } from "../publishing/watch-list.ts";
import { warn, type Finding } from "./findings.ts";

const MAX_POSTS = 20;

/** Reports it if a commit that should have been deployed is still missing from the site after an hour. */
export async function checkDeploys(services: Services): Promise<Finding[]> {
  const { store, settings } = services;
  const [build, watched] = await Promise.all([readBuildInfo(services), watchedPosts(store)]);
  const paths = pathsToUpdate(watched, build).slice(0, MAX_POSTS);
  const records = await mapConcurrent(paths, (path) => recentChangesOn(store, path));
  const overdue = records
    .flatMap(({ changes }) => changes)
    .filter(
      (one) =>
        hasCommit(one) && !one.deferred && one.at < Date.now() - HOUR && isUnbuilt(one, build),
    );
  if (overdue.length === 0) return [];
  const time = isoDate(Math.min(...overdue.map(({ at }) => at)))
    .slice(0, 16)
    .replace("T", " ");
  const branch = settings.github?.branch ?? "that comments are committed to";
  const text =
    `The site lacks a change that was committed on ${time} UTC. Unless you have rolled it back, ` +
    `its builds are failing, or the host does not deploy the branch ${branch}.`;
  return [{ check: "Deploys", ...warn(text) }];
}
