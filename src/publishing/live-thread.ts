import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { isRecord } from "../base/json.ts";
import * as buildData from "../comments/build-data.ts";
import type { Comment } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import { findComment } from "./find-comment.ts";
import { readBuildInfo, readPosts } from "./read-build.ts";
import { isUnbuilt, recentChangesOn, possiblyUnserved, type Change } from "./recent-changes.ts";
import { pathsToUpdate, watchedPosts } from "./watch-list.ts";

/** A post's comments from the last build, with the store's record of later changes applied. Git is not read. */
export interface LiveThread {
  post: Post;
  comments: Comment[];
  /** The comments as the build left them, without those changes. */
  builtComments: Comment[];
  /** The changes that a reader's copy of the page may lack. */
  unseen: Change[];
  build: buildData.BuildInfo;
}

/** Returns undefined if there is no such post. */
export async function liveThread(
  services: Services,
  path: string,
): Promise<LiveThread | undefined> {
  // Read before the post's file. A deploy between the two reads then only makes us apply a change again.
  const [build, { changes }] = await Promise.all([
    readBuildInfo(services),
    recentChangesOn(services.store, path),
  ]);
  const json = await services.site.read(buildData.postFileOf(path));
  const postFile = json === undefined ? undefined : v.parse(buildData.PostFileSchema, json);
  const post = postFile?.post ?? (await readPosts(services)).find(path);
  const builtComments = postFile?.comments ?? [];
  // A static host such as GitHub Pages caches each file by itself, so the post's file can be from an older build.
  const isFromLatestBuild = postFile?.at === build.at;
  const unseen = possiblyUnserved(changes, build);
  // An older file needs every change that it may lack. The latest needs only those made since its build.
  const missing = isFromLatestBuild ? changes.filter((one) => isUnbuilt(one, build)) : unseen;
  const comments = withChanges(builtComments, missing);
  return post && { post, comments, builtComments, unseen, build };
}

/** Finds one comment in its live thread. For a removed comment, this returns the marker that stands in its place. */
export async function liveComment(
  services: Services,
  lastKnownPath: string,
  commentId: string,
): Promise<{ post: Post; comment: Comment } | undefined> {
  const { path } = await findComment(services, lastKnownPath, commentId);
  const thread = await liveThread(services, path);
  const comment = thread?.comments.find(({ id }) => id === commentId);
  return thread && comment && { post: thread.post, comment };
}

/** Returns the comments of many posts in few reads, from build files that each hold several posts' threads. */
export async function allLiveComments(
  services: Services,
  posts: Post[],
): Promise<{ post: Post; comment: Comment }[]> {
  const { site, store } = services;
  const [build, watched] = await Promise.all([readBuildInfo(services), watchedPosts(store)]);
  const changedPaths = pathsToUpdate(watched, build);
  const fileNames = [...new Set(posts.map(({ path }) => buildData.threadsFileOf(path)))];
  const files = new Map(
    await mapConcurrent(fileNames, async (name) => [name, await site.read(name)] as const),
  );
  const threads = await mapConcurrent(posts, async (post) => {
    const built = commentsInFile(files.get(buildData.threadsFileOf(post.path)), post.path);
    const hasChanges = changedPaths.includes(post.path);
    const changes = hasChanges ? (await recentChangesOn(store, post.path)).changes : [];
    const unbuilt = changes.filter((change) => isUnbuilt(change, build));
    return withChanges(built, unbuilt).map((comment) => ({ post, comment }));
  });
  return threads.flat();
}

/** Applies the changes. A changed comment keeps its place, and a new one is inserted by its date. */
function withChanges(built: Comment[], changes: Change[]): Comment[] {
  const comments = [...built];
  for (const { commentId, comment } of changes) {
    const index = comments.findIndex(({ id }) => id === commentId);
    if (index >= 0) comments.splice(index, 1);
    if (!comment) continue;
    const previous = comments.findLastIndex(({ date }) => date <= comment.date);
    comments.splice(index >= 0 ? index : previous + 1, 0, comment);
  }
  return comments;
}

function commentsInFile(file: unknown, path: string): Comment[] {
  const comments = isRecord(file) && Object.hasOwn(file, path) ? file[path] : [];
  return v.parse(v.array(buildData.CommentSchema), comments);
}
