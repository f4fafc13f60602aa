import { Problem, Retryable } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { lastCommitTime } from "../comments/build-data.ts";
import { isShown } from "../comments/comment.ts";
import { pathOfThread } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import { READ_LAG, readThread } from "./commit.ts";
import { liveThread } from "./live-thread.ts";
import { readBuildInfo, readPosts } from "./read-build.ts";
import { recentChangesOn } from "./recent-changes.ts";

interface MissingThread {
  path: string;
  file: string;
  /** The comments that are to be changed. */
  commentIds: string[];
  /** True if they may be the post's first. */
  mayBeNew?: boolean;
}

/**
 * Call this when git has no thread for a post. It throws if the owner has moved or deleted one, and the site has not
 * been built since. Until then nobody can tell where the comments are, and a new file would split the thread.
 */
export async function refuseIfMoved(services: Services, missing: MissingThread): Promise<void> {
  const live = await liveThread(services, missing.path);
  const idsOnSite = live?.comments.filter(isShown).map(({ id }) => id) ?? [];
  if (!(await hasHadThread(services, missing, idsOnSite))) return;
  await services.repository.confirmVisible?.();
  const message =
    `${missing.file} could not be found in git, though the post has had comments. Nothing was changed. ` +
    `If the post was just renamed or deleted, try again when the site has been built.`;
  // Another request may have made the file since it was read, and may not have recorded that yet.
  const { changes, attempts } = await recentChangesOn(services.store, missing.path);
  const mayBeStale = [...changes, ...attempts].some(({ at }) => at > Date.now() - READ_LAG);
  throw mayBeStale ? new Retryable(message) : new Problem(message, 502);
}

async function hasHadThread(
  services: Services,
  { file, commentIds, mayBeNew }: MissingThread,
  idsOnSite: string[],
): Promise<boolean> {
  const isOnSite = idsOnSite.length > 0;
  // A post's first comment needs no call to git, and nor does a change to a comment that the site shows.
  if (mayBeNew && !isOnSite) return false;
  if (!mayBeNew && isOnSite) return true;
  // A comment that the site does not show yet may have been committed, and moved, since the build.
  const since = isOnSite ? undefined : lastCommitTime(await readBuildInfo(services)) + SECOND;
  if ((await services.repository.history({ file, since, max: 1 })).length > 0) return true;
  return isUnderNewKey(services, [...commentIds, ...idsOnSite]);
}

const MAX_READS = 5;

/** A squash leaves no history. So this looks for the comments in the thread files of posts that the site lacks. */
async function isUnderNewKey(services: Services, commentIds: string[]): Promise<boolean> {
  const [posts, files] = await Promise.all([readPosts(services), services.repository.list()]);
  const listed = new Set(posts.all().map(({ path }) => path));
  const unlisted = files.filter((file) => {
    const path = pathOfThread(posts.pattern, file);
    return path !== undefined && !listed.has(path);
  });
  for (const file of unlisted.slice(0, MAX_READS)) {
    const thread = await readThread(services, file).catch(() => undefined);
    if (commentIds.some((id) => thread?.entries.has(id))) return true;
  }
  return false;
}
