import { mapSome } from "../base/concurrency.ts";
import { DAY } from "../base/time.ts";
import type { BuildInfo } from "../comments/build-data.ts";
import { postKey } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { changedPosts, updateChangedPosts, type ChangedPost } from "./changed-posts.ts";
import { lastDeployAt, triggerRebuild } from "./deploy-budget.ts";
import { readBuildInfo } from "./read-build.ts";
import { changesByPost, unbuiltOf, unseenOf, type Change } from "./unbuilt-changes.ts";

/** Rebuilds if some change has no deploy coming, and forgets the changes that are built. */
export async function catchUp(services: Services, until: number): Promise<void> {
  const { store } = services;
  const posts = await changedPosts(services, until);
  if (!posts?.length) return;
  const [build, lastDeploy] = await Promise.all([readBuildInfo(services), lastDeployAt(store)]);
  const isOwed = ({ at, deferred }: Pick<Change, "at" | "deferred">): boolean =>
    (deferred && at >= Math.floor(lastDeploy)) ||
    // A deploy was triggered, and has failed or never began.
    Math.max(at, lastDeploy) < Date.now() - DAY;
  await forgetBuilt(store, posts, build, until);
  if (posts.some(({ changes }) => unbuiltOf(changes, build).some(isOwed)))
    await triggerRebuild(services, until);
}

/**
 * The built stay a day, in case the deploy is rolled back. A post's empty record stays too: the
 * store has no conditional delete, and an approval could be writing to it.
 */
async function forgetBuilt(
  store: Store,
  posts: ChangedPost[],
  build: BuildInfo,
  until: number,
): Promise<void> {
  const dayAgo = Date.now() - DAY;
  const kept = <T extends Pick<Change, "id" | "at">>(changes: T[]): T[] =>
    changes.filter((change) => change.at > dayAgo || unseenOf([change], build).length > 0);

  async function forget({ path }: ChangedPost): Promise<string> {
    await changesByPost.update(
      store,
      postKey(path),
      (record) => record && { changes: kept(record.changes) },
    );
    return path;
  }

  const due = posts.filter(({ changes }) => kept(changes).length < changes.length);
  const done = new Set(await mapSome(due, forget, until));
  if (done.size === 0) return;
  await updateChangedPosts(store, (latest) =>
    latest
      .map((post) => (done.has(post.path) ? { ...post, changes: kept(post.changes) } : post))
      .filter(({ changes }) => changes.length > 0),
  );
}
