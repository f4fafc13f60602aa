import * as v from "valibot";
import { Retryable } from "../base/problem.ts";
import { COMMENT_IDS, CommentIdsSchema, UNSHOWN_IDS } from "../comments/build-data.ts";
import { commentIn, looksTheSame } from "../comments/comment.ts";
import { pathOfThread, postHash, type Post } from "../comments/posts.ts";
import type { Entry, Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { READ_LAG, readThread } from "./commit.ts";
import { readPosts } from "./read-build.ts";
import { recentChangesOn } from "./recent-changes.ts";

export interface CommentLocation {
  commentId: string;
  /** `path` is the key of its post. `file` is that post's thread file in the repository. */
  path: string;
  file: string;
  /** Missing if the post is no longer in the post list. */
  post?: Post;
}

/** Finds the post that a comment is on, according to the latest build. `postbag move` may have moved it. */
export async function findComment(
  services: Services,
  lastKnownPath: string,
  commentId: string,
): Promise<CommentLocation> {
  const [posts, postsWithIt] = await Promise.all([
    readPosts(services),
    keysWith(services, COMMENT_IDS, commentId),
  ]);
  const path = postsWithIt.includes(lastKnownPath)
    ? lastKnownPath
    : (postsWithIt[0] ?? (await findUnshown(services, lastKnownPath, commentId)) ?? lastKnownPath);
  const post = posts.find(path);
  return { commentId, path: post?.path ?? path, file: posts.fileOf(post?.path ?? path), post };
}

/** Finds the key of a thread that has the comment, and that no page shows. The build gives only its hash. */
async function findUnshown(
  services: Services,
  lastKnownPath: string,
  commentId: string,
): Promise<string | undefined> {
  const hashes = await keysWith(services, UNSHOWN_IDS, commentId);
  if (hashes.length === 0 || hashes.includes(postHash(lastKnownPath))) return undefined;
  const [{ pattern }, files] = await Promise.all([readPosts(services), services.repository.list()]);
  const paths = files.flatMap((file) => pathOfThread(pattern, file) ?? []);
  return paths.find((path) => hashes.includes(postHash(path)));
}

async function keysWith({ site }: Services, list: string, commentId: string): Promise<string[]> {
  const idsByKey = v.parse(CommentIdsSchema, (await site.read(list)) ?? {});
  return Object.entries(idsByKey).flatMap(([key, ids]) => (ids.includes(commentId) ? key : []));
}

/** Reads the comment from git, or from `known`, a thread that was just committed. Undefined if it is removed. */
export async function readEntry(
  services: Services,
  { commentId, path, file }: CommentLocation,
  known?: Thread,
): Promise<Entry | undefined> {
  const thread = known ?? (await readThread(services, file));
  const comment = commentIn(thread, commentId);
  const { changes } = await recentChangesOn(services.store, path);
  const recentChange = changes.find((change) => change.commentId === commentId);
  if (recentChange?.comment?.deleted) return undefined;
  // Just after a commit, GitHub may still return the old version of the file.
  const mayBeStale = recentChange && recentChange.at > Date.now() - READ_LAG;
  if (mayBeStale && !looksTheSame(recentChange.comment, comment))
    throw new Retryable("The comment is just being changed. Try again in a moment.");
  return comment?.deleted ? undefined : thread.entries.get(commentId);
}
