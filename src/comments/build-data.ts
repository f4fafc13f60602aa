import * as v from "valibot";
import { MINUTE } from "../base/time.ts";
import type { Comment } from "./comment.ts";
import { postHash, PostSchema } from "./posts.ts";

/* The public JSON files that a build writes into the site for the server to read, besides the post list. */

export const BUILD_INFO = "/postbag/build.json";
export const THREADS = "/postbag/threads/";
/** Lists the comment ids that Postbag generated, by post, so that a comment can be found after a move. */
export const COMMENT_IDS = `${THREADS}ids.json`;
/** The same for the threads that no page shows, by a hash of their keys, which may be those of drafts. */
export const UNSHOWN_IDS = `${THREADS}unshown.json`;
export const CommentIdsSchema = v.record(v.string(), v.array(v.string()));
/** Lists the generated ids of all comments in the checkout that are not removed, whether or not a page has them. */
export const IDS_IN_GIT = `${THREADS}in-git.json`;
/** The git trailer that carries the id of the change that a commit makes to a thread. */
export const CHANGE_TRAILER = "Postbag-Change";

export const BuildInfoSchema = v.object({
  /** The build includes every change to a thread (a post's comments) that was committed before this time. */
  before: v.number(),
  /** The ids of recent changes that the build includes too, from their commits' `CHANGE_TRAILER`. */
  changes: v.array(v.string()),
  /** A hash of the list at `IDS_IN_GIT`. Earlier releases wrote neither. */
  idsHash: v.optional(v.string()),
  /** For a site that is hosted apart from Postbag's server: the server's URL, and the time of the build. */
  endpoint: v.optional(v.string()),
  at: v.optional(v.number()),
  /** The site's folder in the repository. */
  folder: v.string(),
  /** The site's sub-path, such as `/blog`. */
  base: v.optional(v.string(), ""),
  /** The locale of most posts, for pages and mails that belong to no post. */
  locale: v.optional(v.string()),
  /** The names of other comment systems whose widgets the posts have. */
  otherSystems: v.optional(v.array(v.string())),
  /** Whether the form offers to mail a reader about replies. */
  replyMails: v.optional(v.boolean()),
  /** The site's language, labels and display options. */
  look: v.unknown(),
});
export type BuildInfo = v.InferOutput<typeof BuildInfoSchema>;

/** How much earlier than the build's newest commit `before` is, to allow for the clock of whoever made that. */
export function clockMarginOf(changes: string[]): number {
  // A history with no ids at all may have been squashed. Then only the time can tell, so there is no margin.
  return changes.length > 0 ? 10 * MINUTE : 0;
}

export function lastCommitTime({ before, changes }: BuildInfo): number {
  return before + clockMarginOf(changes);
}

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

/** Returns the URL path of the file with one post and its comments: all that the API needs for that post. */
export function postFileOf(path: string): string {
  return `${THREADS}post-${postHash(path)}.json`;
}

export const isPostFile = (path: string): boolean => path.startsWith(`${THREADS}post-`);

export const PostFileSchema = v.object({
  post: PostSchema,
  /** The time of the build, as in `BuildInfo`. */
  at: v.optional(v.number()),
  comments: v.array(CommentSchema),
});

/** Returns the URL path of the shard with this post's thread. With just 32, all can be searched in few reads. */
export function threadsFileOf(path: string): string {
  return `${THREADS}${Number.parseInt(postHash(path).slice(0, 2), 16) % 32}.json`;
}
