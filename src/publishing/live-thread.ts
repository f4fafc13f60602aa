import * as v from "valibot";
import { mapSome } from "../base/concurrency.ts";
import { isRecord } from "../base/json.ts";
import { type BuildInfo, CommentSchema, threadsFileOf } from "../comments/build-data.ts";
import type { Comment } from "../comments/comment.ts";
import { type Post, postKey } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import { readBuildInfo } from "./read-build.ts";
import {
  type Change,
  changesTo,
  keysOfChangedPosts,
  unbuiltOf,
  withChanges,
} from "./unbuilt-changes.ts";

/** A thread as the deployed site has it, with what changed since. It takes no call to GitHub. */
export interface LiveThread {
  comments: Comment[];
  /** The changes that the page's HTML lacks. */
  unbuilt: Change[];
  build: BuildInfo;
}

export async function liveThread(services: Services, path: string): Promise<LiveThread> {
  // The build first: if a deploy comes in between, a change is applied twice rather than lost.
  const [build, changes] = await Promise.all([
    readBuildInfo(services),
    changesTo(services.store, path),
  ]);
  const built = builtComments(await services.site.read(threadsFileOf(path)), path);
  const unbuilt = unbuiltOf(changes, build);
  return { comments: withChanges(built, unbuilt), unbuilt, build };
}

export async function allLiveComments(
  services: Services,
  posts: Post[],
): Promise<{ post: Post; comment: Comment }[]> {
  const { site, store } = services;
  const [build, changed] = await Promise.all([readBuildInfo(services), keysOfChangedPosts(store)]);
  const names = [...new Set(posts.map(({ path }) => threadsFileOf(path)))];
  const files = new Map(
    await mapSome(names, async (name) => [name, await site.read(name)] as const),
  );
  const threads = await mapSome(posts, async (post) => {
    const built = builtComments(files.get(threadsFileOf(post.path)), post.path);
    const changes = changed.has(postKey(post.path)) ? await changesTo(store, post.path) : [];
    return withChanges(built, unbuiltOf(changes, build)).map((comment) => ({ post, comment }));
  });
  return threads.flat();
}

function builtComments(file: unknown, path: string): Comment[] {
  const comments = isRecord(file) && Object.hasOwn(file, path) ? file[path] : [];
  return v.parse(v.array(CommentSchema), comments);
}
