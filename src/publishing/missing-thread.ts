import { Problem, Retryable } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { lastCommitTime } from "../comments/build-data.ts";
import type { Services } from "../ports/services.ts";
import { READ_LAG } from "./commit.ts";
import { liveThread } from "./live-thread.ts";
import { readBuildInfo } from "./read-build.ts";

/**
 * Call this when git has no thread for a post. It throws if the owner has moved or deleted one, and the site has not
 * been built since. Until then nobody can tell where the comments are, and a new file would split the thread.
 */
export async function refuseIfMoved(
  services: Services,
  { path, file, mayBeNew }: { path: string; file: string; mayBeNew?: boolean },
): Promise<void> {
  const live = await liveThread(services, path);
  if (!(await hasHadThread(services, { file, mayBeNew, isOnSite: Boolean(live?.comments.length) })))
    return;
  await services.repository.confirmVisible?.();
  const message =
    `${file} could not be found in git, though the post has had comments. Nothing was changed. ` +
    `If the post was just renamed or deleted, try again when the site has been built.`;
  const mayBeStale = live?.unseen.some(({ at }) => at > Date.now() - READ_LAG);
  throw mayBeStale ? new Retryable(message) : new Problem(message, 502);
}

async function hasHadThread(
  services: Services,
  { file, mayBeNew, isOnSite }: { file: string; mayBeNew?: boolean; isOnSite: boolean },
): Promise<boolean> {
  const hasCommit = async (since?: number): Promise<boolean> =>
    (await services.repository.history({ file, since, max: 1 })).length > 0;
  // A post's first comment is spared the call to git.
  if (mayBeNew) return isOnSite && hasCommit();
  // A comment that the site does not show yet may have been committed, and moved, since the build.
  return isOnSite || hasCommit(lastCommitTime(await readBuildInfo(services)) + SECOND);
}
