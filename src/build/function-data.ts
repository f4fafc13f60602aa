import { jsonWithoutTags } from "../base/json.ts";
import { groupBy } from "../base/maps.ts";
import {
  BUILD_INFO,
  COMMENT_IDS,
  postFileOf,
  threadsFileOf,
  type BuildInfo,
} from "../comments/build-data.ts";
import { POST_LIST } from "../comments/posts.ts";
import { isMadeId } from "../comments/thread.ts";
import type { SiteBuild } from "./site-build.ts";

/** What the functions read of the built site. `mainLocale` is that of most posts. */
export function* forFunctions(
  build: SiteBuild,
  mainLocale: string,
): Iterable<[path: string, content: string | Buffer]> {
  const { folder, base, options } = build;
  const { posts } = build.pages;
  const listed = posts.map(({ path, title, url, date, closed, locale, hasBaseTag }) => ({
    path,
    title,
    url,
    date,
    closed,
    locale,
    hasBaseTag,
  }));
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

  let bytes = Buffer.alloc(1);
  for (const [file, some] of groupBy(listed, ({ path }) => threadsFileOf(path))) {
    // A string the size of this file would swell the build's memory, so each uses the same bytes.
    let length = bytes.write("{");
    for (const post of some) {
      const comments = jsonWithoutTags(build.thread(post.path));
      yield [
        postFileOf(post.path),
        `${JSON.stringify({ post, at: info.at }).slice(0, -1)},"comments":${comments}}`,
      ];
      const member = `${length > 1 ? "," : ""}${JSON.stringify(post.path)}:${comments}`;
      const needed = length + 3 * member.length + 1;
      if (needed > bytes.length) bytes = Buffer.concat([bytes], 2 * needed);
      length += bytes.write(member, length);
    }
    yield [file, bytes.subarray(0, length + bytes.write("}", length))];
  }
}
