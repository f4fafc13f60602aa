import { closeSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { groupBy } from "../base/maps.ts";
import { BUILD_INFO, type BuildInfo, THREADS, threadsFileOf } from "../comments/build-data.ts";
import { POST_LIST } from "../comments/posts.ts";
import { FEED_LENGTH, feedOf, POST_FEEDS, renderFeed, SITE_FEED } from "../render/feed.ts";
import { fill } from "../render/look.ts";
import { SCRIPT, STYLESHEET } from "../render/section.ts";
import { renderThanks, THANKS } from "../render/thanks.ts";
import type { SiteBuild } from "./site-build.ts";

type Files = Iterable<[path: string, ...parts: (string | Buffer)[]]>;

/** Writes everything under /postbag/. */
export function writeSiteFiles(build: SiteBuild, output: string): void {
  // An earlier build's file could bring back comments that have since been removed.
  for (const folder of [THREADS, POST_FEEDS]) {
    rmSync(join(output, folder), { recursive: true, force: true });
  }
  for (const files of [forFunctions(build), feeds(build), assets(build)]) {
    for (const [path, ...parts] of files) writeInParts(join(output, path), parts);
  }
}

function writeInParts(file: string, parts: (string | Buffer)[]): void {
  mkdirSync(dirname(file), { recursive: true });
  const descriptor = openSync(file, "w");
  try {
    for (const part of parts) writeFileSync(descriptor, part);
  } finally {
    closeSync(descriptor);
  }
}

function* forFunctions(build: SiteBuild): Files {
  const { posts, folder, options } = build;
  const listed = posts.map(
    ({ path, title, url, date, closed, locale }) =>
      [path, { title, url, date, closed, locale }] as const,
  );
  yield [POST_LIST, JSON.stringify({ file: build.pattern, posts: Object.fromEntries(listed) })];

  const { locale, timeZone, labels, author } = options;
  const info: BuildInfo = {
    ...build.history,
    folder,
    look: { locale, timeZone, labels, author },
  };
  yield [BUILD_INFO, JSON.stringify(info)];

  const threads = posts
    .map(({ path }) => [path, build.thread(path)] as const)
    .filter(([, comments]) => comments.length > 0);
  for (const [file, some] of groupBy(threads, ([path]) => threadsFileOf(path))) {
    // In parts, because strings the size of these files would swell the build's memory.
    const members = some.map(
      ([path, comments], index) =>
        `${index ? "," : ""}${JSON.stringify(path)}:${JSON.stringify(comments)}`,
    );
    yield [file, "{", ...members, "}"];
  }
}

function* feeds(build: SiteBuild): Files {
  const { posts, options } = build;
  const siteUrl = options.url ?? process.env.URL;
  const look = build.look(posts[0]?.locale);
  const feed = { title: look.labels.siteFeed, self: SITE_FEED, page: "/", siteUrl };
  yield [SITE_FEED, renderFeed(feed, build.newest(FEED_LENGTH), look)];
  for (const post of options.postFeeds ? posts : []) {
    const self = feedOf(post.path);
    const title = fill(look.labels.postFeed, { title: post.title });
    const recent = build.newestOn([post], FEED_LENGTH);
    yield [
      self,
      renderFeed({ title, self, page: post.url, siteUrl }, recent, build.look(post.locale)),
    ];
  }
}

function* assets(build: SiteBuild): Files {
  const own = createRequire(import.meta.url);
  yield [STYLESHEET, readFileSync(own.resolve("#stylesheet"))];
  yield [SCRIPT, readFileSync(own.resolve("#script"))];
  if (!build.options.thanks) {
    yield [`${THANKS}index.html`, renderThanks(build.look(build.posts[0]?.locale))];
  }
}
