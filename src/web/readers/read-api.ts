import { mapConcurrent } from "../../base/concurrency.ts";
import { hashOf, randomId } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import type { BuildInfo } from "../../comments/build-data.ts";
import { nameOf } from "../../comments/comment.ts";
import { isClosed } from "../../comments/posts.ts";
import { flatten, treeOf } from "../../comments/reply-tree.ts";
import { liveThread, type LiveThread } from "../../publishing/live-thread.ts";
import { cacheTagOf, CHANGES_TAG, PURGE_PAUSE, TRIAL_CACHE_TAG } from "../../publishing/purge.ts";
import { readBuildInfo, readLook } from "../../publishing/read-build.ts";
import { possiblyUnserved, recentChangesOn } from "../../publishing/recent-changes.ts";
import { pathsToUpdate, watchedPosts } from "../../publishing/watch-list.ts";
import { colourComments } from "../../render/colour-code.ts";
import { parseOptions } from "../../render/options.ts";
import { renderThread } from "../../render/thread.ts";
import type { Handler, Visit } from "../handler.ts";
import { cachedBy, json, queryOf } from "../http.ts";

/* The public API for reading comments. It serves a thread as last built, plus the changes made since. */

/** How long the CDN may cache a response, in seconds. Each change purges the responses that it outdates. */
const [SHORT_TTL, LONG_TTL] = [300, 30 * 24 * 3600];

export const listComments: Handler = async (request, visit) => {
  const query = queryOf(request);
  const limit = wholeNumber(query, "limit", { min: 1, max: 100 }) ?? 20;
  const offset = wholeNumber(query, "offset", { min: 0, max: 1e9 }) ?? 0;
  const live = await threadIn(query, visit);
  const top = treeOf(live.comments);
  const parent = query.get("parent");
  const level = parent ? flatten(top).find(({ comment }) => comment.id === parent)?.replies : top;
  if (!level) throw new Problem("The thread has no comment with the id given as parent.", 404);
  const { author } = parseOptions(live.build.look);
  const shown = level.slice(offset, offset + limit).map(({ comment, replies }) => {
    const name = comment.isAuthorReply && author ? nameOf(comment, { author }) : comment.name;
    return { ...comment, name, replies: replies.length };
  });
  const headers = cacheHeaders(visit, SHORT_TTL, cacheTagOf(live.post.path), live.unseen);
  return json({ total: level.length, comments: shown }, { headers });
};

/** Serves the browser's script. Without `path` it lists the changed threads, and with one returns its HTML. */
export const freshThread: Handler = async (request, visit) => {
  const query = queryOf(request);
  // The set-up checks use this random response to test the CDN's cache.
  if (query.has("trial")) {
    const headers = cacheHeaders(visit, SHORT_TTL, TRIAL_CACHE_TAG, []);
    return json({ nonce: randomId() }, { headers });
  }
  if (!query.has("path")) return changedThreads(visit);
  const live = await threadIn(query, visit);
  const { post, unseen, build } = live;
  // `v` is the version from the list of changed threads. A URL that has one may be cached for longer.
  const seconds = query.get("v") ? ttlOf(build) : SHORT_TTL;
  const headers = cacheHeaders(visit, seconds, cacheTagOf(post.path), unseen);
  // `unseen` is the changes that the page may lack. With `v`, the page may be from an earlier build,
  // since one can end after the page or the list was loaded.
  const mayDiffer = unseen.length > 0 || query.has("v");
  return json(mayDiffer ? { html: await threadHtml(visit, live) } : {}, { headers });
};

export async function threadHtml(visit: Visit, { post, comments }: LiveThread): Promise<string> {
  const closed = isClosed(post, visit.settings.closeAfterDays);
  const look = await readLook(visit, post.locale);
  const shown = look.highlight ? await colourComments(comments) : comments;
  return renderThread({ ...post, closed }, shown, look).text;
}

/** The most posts whose changes are read for the list. Further posts are listed with an empty version. */
const MAX_READ = 20;

/** Lists the posts that have changed since the build, each with a version: a hash of its changes. */
async function changedThreads(visit: Visit): Promise<Response> {
  const [build, watched] = await Promise.all([readBuildInfo(visit), watchedPosts(visit.store)]);
  const paths = pathsToUpdate(watched, build);
  const pathsToRead = paths.slice(0, MAX_READ);
  const records = await mapConcurrent(pathsToRead, (path) => recentChangesOn(visit.store, path));
  const versions = paths.flatMap((path, index): [string, string][] => {
    const record = records[index];
    if (!record) return [[path, ""]];
    const unseen = possiblyUnserved(record.changes, build);
    return unseen.length > 0 ? [[path, hashOf(JSON.stringify(unseen), 8)]] : [];
  });
  const seconds = versions.length > 0 ? ttlOf(build) : LONG_TTL;
  const allChanges = records.flatMap(({ changes }) => changes);
  const headers = cacheHeaders(visit, seconds, CHANGES_TAG, allChanges);
  return json({ changed: Object.fromEntries(versions) }, { headers });
}

async function threadIn(query: URLSearchParams, visit: Visit): Promise<LiveThread> {
  const path = query.get("path");
  if (!path) throw new Problem("path is missing. Give a post's key from /postbag/posts.json.", 400);
  const live = await liveThread(visit, path);
  if (live) return live;
  throw new Problem("No post has that path. See /postbag/posts.json.", 404);
}

function wholeNumber(
  query: URLSearchParams,
  name: string,
  { min, max }: { min: number; max: number },
): number | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new Problem(`${name} must be a whole number from ${min} to ${max}.`, 400);
}

/** A deploy empties the cache, so the TTL can be long, unless the site is on another host (`at` is then set). */
function ttlOf(build: BuildInfo): number {
  return build.at ? SHORT_TTL : LONG_TTL;
}

/** Just after a change, a response is cached for only a second, since the CDN may refuse the next purge. */
function cacheHeaders(
  { host }: Visit,
  seconds: number,
  tag: string,
  changes: { at: number }[],
): Record<string, string> {
  const justChanged = changes.some(({ at }) => at > Date.now() - PURGE_PAUSE);
  const query = ["path", "parent", "limit", "offset", "v", "trial"];
  return cachedBy(host, { seconds: justChanged ? 1 : seconds, query, tag });
}
