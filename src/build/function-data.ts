import * as v from "valibot";
import { jsonWithoutTags } from "../base/json.ts";
import { groupBy } from "../base/maps.ts";
import {
  BUILD_INFO,
  COMMENT_IDS,
  postFileOf,
  threadsFileOf,
  type BuildInfo,
} from "../comments/build-data.ts";
import { POST_LIST, PostSchema } from "../comments/posts.ts";
import { isMadeId } from "../comments/thread.ts";
import type { SiteBuild } from "./site-build.ts";

/** What the functions read of the built site. `mainLocale` is that of most posts. */
export function* forFunctions(
  build: SiteBuild,
  mainLocale: string,
): Iterable<[path: string, content: string]> {
  const { folder, base, options } = build;
  const { posts } = build.pages;
  // The schema drops what only the build needs of a post.
  const listed = posts.map((post) => v.parse(PostSchema, post));
  const byPath = Object.fromEntries(listed.map(({ path, ...post }) => [path, post]));
  const moved = build.moved.size > 0 ? Object.fromEntries(build.moved) : undefined;
  const byAddress = build.areKeysAddresses || undefined;
  yield [POST_LIST, JSON.stringify({ file: build.pattern, posts: byPath, moved, byAddress })];

  const { locale, timeZone, labels, author, order, avatars, highlight } = options;
  const info: BuildInfo = {
    ...build.history,
    ...(build.endpoint && { endpoint: build.endpoint, at: Date.now() }),
    folder,
    base,
    replyMails: options.replyMails && build.settings.hasMail,
    locale: mainLocale,
    look: { locale, timeZone, labels, author, order, avatars, highlight },
  };
  yield [BUILD_INFO, JSON.stringify(info)];
  const idsOn = (path: string): string[] => build.thread(path).map(({ id }) => id);
  const ids = posts.map(({ path }) => [path, idsOn(path).filter(isMadeId)] as const);
  yield [COMMENT_IDS, JSON.stringify(Object.fromEntries(ids.filter(([, some]) => some.length)))];

  for (const post of listed) {
    const comments = build.thread(post.path);
    yield [postFileOf(post.path), jsonWithoutTags({ post, at: info.at, comments })];
  }
  for (const [file, some] of groupBy(listed, ({ path }) => threadsFileOf(path))) {
    const threads = some.map(({ path }) => [path, build.thread(path)] as const);
    yield [file, jsonWithoutTags(Object.fromEntries(threads))];
  }
}
