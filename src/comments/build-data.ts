import * as v from "valibot";
import type { Comment } from "./comment.ts";
import { postKey, PostSchema } from "./posts.ts";

/* What a build tells the functions, beside the post list. All of it is public. */

export const BUILD_INFO = "/postbag/build.json";
export const THREADS = "/postbag/threads/";
/** By post, the ids of Postbag's own making, which find a comment again after a move. */
export const COMMENT_IDS = `${THREADS}ids.json`;
export const CommentIdsSchema = v.record(v.string(), v.array(v.string()));
/** Names, in a commit's message, the change that the commit makes. */
export const CHANGE_TRAILER = "Postbag-Change";

export const BuildInfoSchema = v.object({
  /** Every change made before this time is in the build, and so is each of `changes`. */
  before: v.number(),
  changes: v.array(v.string()),
  /** For a site on another host than Postbag: where that runs, and when the build was made. */
  endpoint: v.optional(v.string()),
  at: v.optional(v.number()),
  /** The site's folder in the repository. */
  folder: v.string(),
  /** The site's sub-path, such as `/blog`. */
  base: v.optional(v.string(), ""),
  /** That of most posts, for what belongs to none. */
  locale: v.optional(v.string()),
  /** The form offers reply mails. */
  replyMails: v.optional(v.boolean()),
  /** The options that say how a thread looks. */
  look: v.unknown(),
});
export type BuildInfo = v.InferOutput<typeof BuildInfoSchema>;

export const CommentSchema: v.GenericSchema<unknown, Comment> = v.object({
  id: v.string(),
  date: v.string(),
  name: v.optional(v.string()),
  url: v.optional(v.string()),
  parent: v.optional(v.string()),
  isAuthorReply: v.optional(v.literal(true)),
  deleted: v.optional(v.literal(true)),
  pinned: v.optional(v.literal(true)),
  edited: v.optional(v.string()),
  source: v.optional(v.string()),
  comment: v.string(),
});

/** One post and its comments, which is all that the API needs to answer for it. */
export function postFileOf(path: string): string {
  return `${THREADS}post-${postKey(path)}.json`;
}

export const isPostFile = (path: string): boolean => path.startsWith(`${THREADS}post-`);

export const PostFileSchema = v.object({
  post: PostSchema,
  /** As in the build's own information. */
  at: v.optional(v.number()),
  comments: v.array(CommentSchema),
});

/** The same threads again, in a few files, for a search of them all. */
export function threadsFileOf(path: string): string {
  return `${THREADS}${Number.parseInt(postKey(path).slice(0, 2), 16) % 32}.json`;
}
