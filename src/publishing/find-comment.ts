import * as v from "valibot";
import { COMMENT_IDS, CommentIdsSchema } from "../comments/build-data.ts";
import { commentIn, looksTheSame } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Entry, Thread } from "../comments/thread.ts";
import { Conflict } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import { READ_LAG, readThread } from "./commit.ts";
import { readPosts } from "./read-build.ts";
import { recentOn } from "./recent-changes.ts";

export interface Place {
  commentId: string;
  path: string;
  file: string;
  /** Missing if the post is no longer in the post list. */
  post?: Post;
}

/** Where a comment is now. `postbag move` may have taken it away from the post that it was on. */
export async function findComment(
  services: Services,
  was: string,
  commentId: string,
): Promise<Place> {
  const [posts, ids] = await Promise.all([readPosts(services), services.site.read(COMMENT_IDS)]);
  const holders = Object.entries(v.parse(CommentIdsSchema, ids ?? {}))
    .filter(([, held]) => held.includes(commentId))
    .map(([path]) => path);
  const path = holders.includes(was) ? was : (holders[0] ?? was);
  const post = posts.find(path);
  return { commentId, path: post?.path ?? path, file: posts.fileOf(post?.path ?? path), post };
}

/** The comment as git has it, or nothing if it is gone. `known` is a thread that was just committed. */
export async function readEntry(
  services: Services,
  { commentId, path, file }: Place,
  known?: Thread,
): Promise<Entry | undefined> {
  const thread = known ?? (await readThread(services, file));
  const comment = commentIn(thread, commentId);
  const { changes } = await recentOn(services.store, path);
  const noted = changes.find((change) => change.commentId === commentId);
  if (noted?.comment?.deleted) return undefined;
  if (noted && noted.at > Date.now() - READ_LAG && !looksTheSame(noted.comment, comment))
    throw new Conflict("The comment is just being changed. Try again in a moment.");
  return comment?.deleted ? undefined : thread.entries.get(commentId);
}
