import { appendFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readIfThere } from "../base/files.ts";
import { groupBy } from "../base/maps.ts";
import { fill, printable } from "../base/text.ts";
import { THREADS } from "../comments/build-data.ts";
import type { Post } from "../comments/posts.ts";
import { FEED_LENGTH, feedOf, POST_FEEDS, renderFeed, SITE_FEED } from "../render/feed.ts";
import { ASSETS, type Look } from "../render/look.ts";
import { renderThanks, THANKS } from "../render/thanks.ts";
import { withCacheRule } from "./browser-files.ts";
import { adviceOnSwitching } from "./finding/other-systems.ts";
import { functionDataFiles } from "./function-data.ts";
import { fileCountWarnings, subPathWarnings } from "./host-rules.ts";
import { findUnshown, unshownWarnings } from "./moved-threads.ts";
import { UNKNOWN_HOST } from "./options-file.ts";
import type { SiteBuild } from "./site-build.ts";

type Files = Iterable<[path: string, content: string | Buffer]>;

/** Writes everything under /postbag/ in the built site, and prints the build's warnings. */
export function writeSiteFiles(build: SiteBuild, output: string): void {
  // An earlier build's file could bring back comments that have since been removed.
  for (const folder of [THREADS, POST_FEEDS, ASSETS]) {
    rmSync(join(output, folder), { recursive: true, force: true });
  }
  const createdFolders = new Set<string>();
  const [{ locale }] = looksOf(build);
  const unshown = findUnshown(build);
  const data = functionDataFiles(build, locale, unshown);
  for (const files of [data, feeds(build), assets(build, output)]) {
    for (const [path, content] of files) {
      const file = join(output, path);
      if (!createdFolders.has(dirname(file))) mkdirSync(dirname(file), { recursive: true });
      createdFolders.add(dirname(file));
      writeFileSync(file, content);
    }
  }
  const noEndpoint = `The option endpoint is still ${build.endpoint}, so comments go nowhere. Give it your Worker's address.`;
  const warnings = [
    ...build.warnings,
    ...build.pages.warnings,
    ...unshownWarnings(build, unshown),
    ...(build.endpoint.includes(UNKNOWN_HOST) ? [noEndpoint] : []),
    ...subPathWarnings(build.base, [".", build.root, output]),
    ...fileCountWarnings(output),
    ...adviceOnSwitching(build.otherSystems.names),
  ];
  for (const warning of warnings) printAndReport(`Postbag: ${warning}`, console.warn);
}

/** `postbag dev` and `serve` name a file in this variable, to get Postbag's messages apart from the build's. */
export const REPORT_FILE = "POSTBAG_BUILD_REPORT";

export function printAndReport(text: string, print: (text: string) => void): void {
  print(printable(text));
  const file = process.env[REPORT_FILE];
  if (file) appendFileSync(file, `${text}\n`);
}

function* feeds(build: SiteBuild): Files {
  const { base, options } = build;
  const siteUrl = options.url ?? process.env.URL;
  const [look] = looksOf(build);
  const feed = { title: look.labels.siteFeed, self: base + SITE_FEED, page: `${base}/`, siteUrl };
  yield [SITE_FEED, renderFeed(feed, build.newest(FEED_LENGTH), look)];
  for (const post of options.postFeeds ? build.pages.posts : []) {
    const postLook = build.look(post.locale);
    const path = feedOf(post.path);
    const title = fill(postLook.labels.postFeed, { title: post.title });
    const postFeed = { title, self: base + path, page: post.url, siteUrl };
    yield [path, renderFeed(postFeed, build.newestOn([post], FEED_LENGTH), postLook)];
  }
}

function* assets(build: SiteBuild, output: string): Files {
  for (const [name, bytes] of build.assets.files) {
    yield [build.assets.folder + name, bytes];
    // A second copy has a fixed URL, for a site that links to these files from its own layout.
    yield [`/postbag/${name}`, bytes];
  }
  yield ["/_headers", withCacheRule(readIfThere(join(output, "_headers")), build.base)];
  if (!build.options.thanks) {
    const site = { base: build.base, assets: build.assets.folder, hasScript: build.options.script };
    // With an endpoint, the reader is led straight back to the post.
    const posts = build.endpoint ? [] : build.pages.posts.filter(({ closed }) => !closed);
    const postsIn = ({ locale }: Look): Post[] =>
      posts.filter((post) => build.look(post.locale).locale === locale);
    yield [`${THANKS}index.html`, renderThanks(looksOf(build), postsIn, site)];
  }
}

/** Returns a `Look` (labels and display options) for each of the site's languages, the commonest first. */
function looksOf(build: SiteBuild): [Look, ...Look[]] {
  const looks = build.pages.posts.map(({ locale }) => build.look(locale));
  const groups = [...groupBy(looks, ({ locale }) => locale).values()];
  const [main, ...others] = groups.sort((a, b) => b.length - a.length).map(([look]) => look);
  return [main ?? build.look(undefined), ...others];
}
