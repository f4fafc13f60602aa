import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { jsonWithoutTags } from "../base/json.ts";
import { groupBy } from "../base/maps.ts";
import * as buildData from "../comments/build-data.ts";
import { POST_LIST, postHash, PostSchema } from "../comments/posts.ts";
import { isGeneratedId } from "../comments/thread.ts";
import type { SiteBuild } from "./site-build.ts";

/**
 * Generates the JSON files from which Postbag's server code learns the built site's posts, options and
 * threads (a post's comments). A post's `path` is its key. `mainLocale` is the locale of most posts, and
 * `unshown` has the keys of the threads that no page shows.
 */
export function* functionDataFiles(
  build: SiteBuild,
  mainLocale: string,
  unshown: string[],
): Iterable<[path: string, content: string]> {
  const { folder, base, options, otherSystems } = build;
  const { posts } = build.pages;
  // The schema drops what only the build needs of a post.
  const publicPosts = posts.map((post) => v.parse(PostSchema, post));
  const byPath = Object.fromEntries(publicPosts.map(({ path, ...post }) => [path, post]));
  const moved = build.moved.size > 0 ? Object.fromEntries(build.moved) : undefined;
  const byAddress = build.areKeysAddresses || undefined;
  yield [POST_LIST, JSON.stringify({ file: build.pattern, posts: byPath, moved, byAddress })];

  const allComments = [...Object.keys(byPath), ...unshown].flatMap((path) => build.thread(path));
  const idsInGit = allComments.flatMap(({ id, deleted }) => (deleted ? [] : id));
  const idsJson = JSON.stringify(idsInGit.filter(isGeneratedId).sort());
  yield [buildData.IDS_IN_GIT, idsJson];

  const { locale, timeZone, labels, author, order, avatars, highlight, script } = options;
  const info: buildData.BuildInfo = {
    ...build.history,
    idsHash: hashOf(idsJson),
    ...(build.endpoint && { endpoint: build.endpoint, at: Date.now() }),
    folder,
    base,
    replyMails: options.replyMails && build.settings.hasMail,
    locale: mainLocale,
    ...(otherSystems.names.size > 0 && { otherSystems: [...otherSystems.names] }),
    look: { locale, timeZone, labels, author, order, avatars, highlight, script },
  };
  yield [buildData.BUILD_INFO, JSON.stringify(info)];
  // Only the ids that Postbag generated are listed. They let the server find a comment whose post has moved.
  const idsOn = (path: string): string[] => build.thread(path).map(({ id }) => id);
  const entries = posts.map(({ path }) => [path, idsOn(path).filter(isGeneratedId)] as const);
  yield [
    buildData.COMMENT_IDS,
    JSON.stringify(Object.fromEntries(entries.filter(([, ids]) => ids.length))),
  ];

  const unshownIds = unshown.map(
    (path) => [postHash(path), idsOn(path).filter(isGeneratedId)] as const,
  );
  yield [buildData.UNSHOWN_IDS, JSON.stringify(Object.fromEntries(unshownIds))];

  for (const post of publicPosts) {
    const comments = build.thread(post.path);
    yield [buildData.postFileOf(post.path), jsonWithoutTags({ post, at: info.at, comments })];
  }
  // The same threads again, grouped into a few files, for searching them all.
  for (const [file, group] of groupBy(publicPosts, ({ path }) => buildData.threadsFileOf(path))) {
    const threads = group.map(({ path }) => [path, build.thread(path)] as const);
    yield [file, jsonWithoutTags(Object.fromEntries(threads))];
  }
}
