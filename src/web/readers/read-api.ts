import { Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { nameOf } from "../../comments/comment.ts";
import { AUTHOR } from "../../comments/form-fields.ts";
import { isClosed, type Post } from "../../comments/posts.ts";
import { flatten, treeOf } from "../../comments/reply-tree.ts";
import { liveThread, type LiveThread } from "../../publishing/live-thread.ts";
import { readLook, readPosts } from "../../publishing/read-build.ts";
import { parseOptions } from "../../render/options.ts";
import { renderThread } from "../../render/thread.ts";
import type { Handler, Visit } from "../handler.ts";
import { queryOf } from "../request.ts";
import { cachedBy, json } from "../response.ts";

export const listComments: Handler = async (request, visit) => {
  const query = queryOf(request);
  const limit = wholeNumber(query, "limit", 1, 100) ?? 20;
  const offset = wholeNumber(query, "offset", 0, 1e9) ?? 0;
  const { post, live } = await threadIn(query, visit);
  const top = treeOf(live.comments);
  const parent = query.get("parent");
  const level = parent ? flatten(top).find(({ comment }) => comment.id === parent)?.replies : top;
  if (!level) throw new Problem("The thread has no comment with the id given as parent.", 404);
  const { author } = parseOptions(live.build.look);
  const shown = level.slice(offset, offset + limit).map(({ comment, replies }) => {
    const isUnsigned = comment.isAuthorReply && nameOf(comment) === AUTHOR;
    return { ...comment, ...(isUnsigned && author && { name: author }), replies: replies.length };
  });
  return json({ total: level.length, comments: shown }, { headers: cached(visit, post, live) });
};

/** For the optional script: the thread's HTML, but only if the page's own is out of date. */
export const freshThread: Handler = async (request, visit) => {
  const { post, live } = await threadIn(queryOf(request), visit);
  const headers = cached(visit, post, live);
  if (live.unbuilt.length === 0) return json({}, { headers });
  const look = await readLook(visit, post.locale);
  const closed = isClosed(post, visit.settings.closeAfterDays);
  return json({ html: renderThread({ ...post, closed }, live.comments, look).text }, { headers });
};

async function threadIn(
  query: URLSearchParams,
  visit: Visit,
): Promise<{ post: Post; live: LiveThread }> {
  const path = query.get("path");
  if (!path) throw new Problem("path is missing. Give a post's key from /postbag/posts.json.", 400);
  const post = (await readPosts(visit)).find(path);
  if (!post) throw new Problem("No post has that path. See /postbag/posts.json.", 404);
  return { post, live: await liveThread(visit, post.path) };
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

/**
 * Five minutes is how long a failed purge can last. A CDN may refuse a third purge within five
 * seconds, so what is made that soon after a change is hardly cached at all.
 */
function cached({ host }: Visit, { path }: Post, { unbuilt }: LiveThread): Record<string, string> {
  const isBusy = unbuilt.some(({ at }) => at > Date.now() - 6 * SECOND);
  const query = ["path", "parent", "limit", "offset"];
  return cachedBy(host, { seconds: isBusy ? 1 : 300, query, path });
}
