import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf, unlessPostponed } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import { moveCommand, pathOfThread, type PostList } from "../comments/posts.ts";
import { countPublished, isOtherData, parseThread } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import { bad, good, warn, type Finding } from "./findings.ts";

interface Scope {
  /** The pattern by which a post's key becomes the name of its thread file. */
  pattern: string;
  /** The post list. Without it, threads whose post is gone cannot be detected. */
  posts: PostList | undefined;
  /** Limits for when each file costs a call to GitHub. */
  maxFiles?: number;
  deadline?: number;
}

/** Checks that each thread file (a post's comments, as JSON) can be parsed, and that its post still exists. */
export async function checkThreads(
  files: Pick<Repository, "list" | "read">,
  { pattern, posts, maxFiles, deadline }: Scope,
): Promise<Finding[]> {
  const threads = (await files.list())
    .flatMap((file) => {
      const path = pathOfThread(pattern, file);
      return path === undefined ? [] : { file, path, isListed: Boolean(posts?.find(path)) };
    })
    // Files whose post is not listed come first, since no build has read them.
    .sort((a, b) => Number(a.isListed) - Number(b.isListed));

  let read = 0;
  const broken: string[] = [];
  const orphans: string[] = [];
  async function check({ file, path, isListed }: (typeof threads)[number]): Promise<void> {
    const bytes = (await files.read(file))?.bytes;
    read++;
    if (!isListed && isOtherData(bytes)) return;
    try {
      if (countPublished(parseThread(file, bytes)) > 0 && !isListed) orphans.push(path);
    } catch (error) {
      broken.push(messageOf(error));
    }
  }
  const toRead = threads.slice(0, maxFiles);
  await mapConcurrent(toRead, (thread) => unlessPostponed(check(thread)), { deadline });

  const rest = read < threads.length ? ` postbag doctor reads all ${threads.length}.` : "";
  const fileVerdict =
    broken.length > 0
      ? bad(broken.join("\n"))
      : good(`${plural(read, "file")} read, and none is broken.${rest}`);
  const gone = orphans.map(
    (path) => `${path} has comments but is not in the post list.${moveAdvice(path, posts)}`,
  );
  const remedy = "If a post was renamed, run postbag move <old> <new>.";
  const listVerdict =
    gone.length > 0 ? warn([...gone, remedy].join("\n")) : good("Every thread has its post.");
  const orphanVerdict = posts ? listVerdict : warn("Not checked: there is no post list.");
  return [
    { check: "Thread files", ...fileVerdict },
    { check: "Threads without a post", ...orphanVerdict },
  ];
}

/** Suggests `postbag move` commands: to the post that the build traced, or else to posts of the same name. */
function moveAdvice(path: string, posts: PostList | undefined): string {
  const slugOf = (key: string): string => key.replace(/\/index$/, "").replace(/^.*\//s, "");
  const traced = posts?.moved.get(path);
  const namesakes = (posts?.all() ?? [])
    .map((post) => post.path)
    .filter((key) => slugOf(key) === slugOf(path));
  const targets = traced ? [traced] : namesakes.slice(0, 5);
  const moves = targets.map((to) => `\n  ${moveCommand(path, to)}`);
  return moves.length > 0 ? ` To carry them over:${moves.join("\n  or")}` : "";
}
