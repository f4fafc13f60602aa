import { mapConcurrent } from "../../base/concurrency.ts";
import { hashOf, randomId } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import type { BuildInfo } from "../../comments/build-data.ts";
import { nameOf } from "../../comments/comment.ts";
import { isClosed } from "../../comments/posts.ts";
import { flatten, treeOf } from "../../comments/reply-tree.ts";
import { TRIAL_TAG } from "../../moderation/intake/trial-arrival.ts";
import { liveThread, type LiveThread } from "../../publishing/live-thread.ts";
import { cacheTagOf, CHANGES_TAG, PURGE_PAUSE } from "../../publishing/purge.ts";
import { readBuildInfo, readLook } from "../../publishing/read-build.ts";
import { recentChangesOn, unseenOf, type Change } from "../../publishing/recent-changes.ts";
import { watchedPosts } from "../../publishing/watch-list.ts";
import { colourComments } from "../../render/colour-code.ts";
import { parseOptions } from "../../render/options.ts";
import { renderThread } from "../../render/thread.ts";
import type { Handler, Visit } from "../handler.ts";
import { cachedBy, json, queryOf } from "../http.ts";

/** In seconds. Each change purges what it outdates. */
const [BRIEFLY, FOR_LONG] = [300, 30 * 24 * 3600];

export const listComments: Handler = async (request, visit) => {
  const query = queryOf(request);
  const limit = wholeNumber(query, "limit", 1, 100) ?? 20;
  const offset = wholeNumber(query, "offset", 0, 1e9) ?? 0;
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
  return json(
    { total: level.length, comments: shown },
    { headers: cachedFor(visit, BRIEFLY, cacheTagOf(live.post.path), live.unseen) },
  );
};

/** For the optional script: without a `path`, which threads have changed, and with one, its HTML. */
export const freshThread: Handler = async (request, visit) => {
  const query = queryOf(request);
  if (query.has("trial"))
    return json({ nonce: randomId() }, { headers: cachedFor(visit, BRIEFLY, TRIAL_TAG, []) });
  if (!query.has("path")) return changedThreads(visit);
  const live = await threadIn(query, visit);
  const { post, unseen, build } = live;
  const seconds = query.get("v") ? lifetimeOf(build) : BRIEFLY;
  const headers = cachedFor(visit, seconds, cacheTagOf(post.path), unseen);
  // With this version, the script says that its page may be from any earlier build.
  const mayDiffer = unseen.length > 0 || query.get("v") === "any";
  return json(mayDiffer ? { html: await threadHtml(visit, live) } : {}, { headers });
};

export async function threadHtml(visit: Visit, { post, comments }: LiveThread): Promise<string> {
  const closed = isClosed(post, visit.settings.closeAfterDays);
  const look = await readLook(visit, post.locale);
  const shown = look.highlight ? await colourComments(comments) : comments;
  return renderThread({ ...post, closed }, shown, look).text;
}

/** Past this many posts with recent changes, the script asks about its own thread if it is one. */
const MAX_READ = 20;

/** Each with a version, which is empty where it was not looked up. */
async function changedThreads(visit: Visit): Promise<Response> {
  const [build, watched] = await Promise.all([readBuildInfo(visit), watchedPosts(visit.store)]);
  const paths = watched.map(({ path }) => path);
  const recent = await mapConcurrent(paths.slice(0, MAX_READ), (path) =>
    recentChangesOn(visit.store, path),
  );
  const versions = paths.flatMap((path, index): [string, string][] => {
    const unseen = recent[index] && unseenOf(recent[index].changes, build);
    return unseen?.length === 0 ? [] : [[path, unseen ? hashOf(JSON.stringify(unseen), 8) : ""]];
  });
  const seconds = versions.length > 0 ? lifetimeOf(build) : FOR_LONG;
  const allChanges = recent.flatMap(({ changes }) => changes);
  const headers = cachedFor(visit, seconds, CHANGES_TAG, allChanges);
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
  least: number,
  most: number,
): number | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Problem(`${name} must be a whole number from ${least} to ${most}.`, 400);
}

/** A deploy empties the cache, unless the site is on another host than Postbag. */
function lifetimeOf(build: BuildInfo): number {
  return build.at ? BRIEFLY : FOR_LONG;
}

/** What is made just after a change is hardly cached at all, since the next purge may be refused. */
function cachedFor(
  { host }: Visit,
  seconds: number,
  tag: string,
  changes: Change[],
): Record<string, string> {
  const isBusy = changes.some(({ at }) => at > Date.now() - PURGE_PAUSE);
  const query = ["path", "parent", "limit", "offset", "v", "trial"];
  return cachedBy(host, { seconds: isBusy ? 1 : seconds, query, tag });
}
