import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf, unlessPostponed } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import { moveCommand, pathOfThread, type PostList } from "../comments/posts.ts";
import { countPublished, isOtherData, parseThread } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import { bad, good, warn, type Finding } from "./findings.ts";

interface Scope {
  pattern: string;
  /** Without it, threads whose post is gone cannot be told. */
  posts: PostList | undefined;
  /** For where each file costs a call to GitHub. */
  maxFiles?: number;
  deadline?: number;
}

export async function checkThreads(
  files: Pick<Repository, "list" | "read">,
  { pattern, posts, maxFiles, deadline }: Scope,
): Promise<Finding[]> {
  const threads = (await files.list())
    .flatMap((file) => {
      const path = pathOfThread(pattern, file);
      return path === undefined ? [] : { file, path, isListed: Boolean(posts?.find(path)) };
    })
    // The others are the ones that no build has read.
    .sort((a, b) => Number(a.isListed) - Number(b.isListed));

  let read = 0;
  const broken: string[] = [];
  const strays: string[] = [];
  async function check({ file, path, isListed }: (typeof threads)[number]): Promise<void> {
    const bytes = (await files.read(file))?.bytes;
    read++;
    if (!isListed && isOtherData(bytes)) return;
    try {
      if (countPublished(parseThread(file, bytes)) > 0 && !isListed) strays.push(path);
    } catch (error) {
      broken.push(messageOf(error));
    }
  }
  const tryCheck = (thread: (typeof threads)[number]): Promise<unknown> =>
    unlessPostponed(check(thread));
  await mapConcurrent(threads.slice(0, maxFiles), tryCheck, { deadline });

  const rest = read < threads.length ? ` postbag doctor reads all ${threads.length}.` : "";
  const state =
    broken.length > 0
      ? bad(broken.join("\n"))
      : good(`${plural(read, "file")} read, and none is broken.${rest}`);
  const gone = strays.map(
    (path) => `${path} has comments but is not in the post list.${moveAdvice(path, posts)}`,
  );
  const remedy = "If a post was renamed, run postbag move <old> <new>.";
  const belonging = !posts
    ? warn("Not checked: there is no post list.")
    : gone.length > 0
      ? warn([...gone, remedy].join("\n"))
      : good("Every thread has its post.");
  return [
    { check: "Thread files", ...state },
    { check: "Threads without a post", ...belonging },
  ];
}

/** Names the post that the build has traced it to, or else those that have the same name. */
function moveAdvice(path: string, posts: PostList | undefined): string {
  const nameOf = (key: string): string => key.replace(/\/index$/, "").replace(/^.*\//s, "");
  const traced = posts?.moved.get(path);
  const namesakes = (posts?.all() ?? [])
    .map((post) => post.path)
    .filter((key) => nameOf(key) === nameOf(path));
  const moves = (traced ? [traced] : namesakes.slice(0, 5)).map(
    (to) => `\n  ${moveCommand(path, to)}`,
  );
  return moves.length > 0 ? ` To carry them over:${moves.join("\n  or")}` : "";
}
