import { mapConcurrent } from "../base/concurrency.ts";
import { messageOf, unlessPostponed } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import { moveCommand, pathOfThread, type PostList } from "../comments/posts.ts";
import { countPublished, isOtherData, parseThread } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import type { Verdict } from "../ports/services.ts";
import { bad, good, warn, type Finding } from "./findings.ts";

interface Scope {
  /** The pattern by which a post's key (its `path`) becomes the name of its thread file. */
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

  let filesRead = 0;
  const parseErrors: string[] = [];
  const orphans: string[] = [];
  async function check({ file, path, isListed }: (typeof threads)[number]): Promise<void> {
    const bytes = (await files.read(file))?.bytes;
    filesRead++;
    if (!isListed && isOtherData(bytes)) return;
    try {
      if (countPublished(parseThread(file, bytes)) > 0 && !isListed) orphans.push(path);
    } catch (error) {
      parseErrors.push(messageOf(error));
    }
  }
  const toRead = threads.slice(0, maxFiles);
  await mapConcurrent(toRead, (thread) => unlessPostponed(check(thread)), { deadline });

  const unread = filesRead < threads.length ? ` postbag doctor reads all ${threads.length}.` : "";
  const allWell = `${plural(filesRead, "file")} read, and none is broken.${unread}`;
  const fileVerdict = parseErrors.length > 0 ? bad(parseErrors.join("\n")) : good(allWell);
  return [
    { check: "Thread files", ...fileVerdict },
    { check: "Threads without a post", ...orphanVerdict(orphans, posts) },
  ];
}

/** Reports the orphans, which are the keys of threads that have comments but no post. */
function orphanVerdict(orphans: string[], posts: PostList | undefined): Verdict {
  if (!posts) return warn("Not checked: there is no post list.");
  if (orphans.length === 0) return good("Every thread has its post.");
  const lines = orphans.map(
    (path) => `${path} has comments but is not in the post list.${moveAdvice(path, posts)}`,
  );
  return warn([...lines, "If a post was renamed, run postbag move <old> <new>."].join("\n"));
}

/** Suggests `postbag move` commands: to where the build saw the post move, or else to posts of the same slug. */
function moveAdvice(path: string, posts: PostList): string {
  const slugOf = (key: string): string => key.replace(/\/index$/, "").replace(/^.*\//s, "");
  const movedTo = posts.moved.get(path);
  const namesakes = posts.all().filter((post) => slugOf(post.path) === slugOf(path));
  const targets = movedTo ? [movedTo] : namesakes.slice(0, 5).map((post) => post.path);
  const moves = targets.map((to) => `\n  ${moveCommand(path, to)}`);
  return moves.length > 0 ? ` To carry them over:${moves.join("\n  or")}` : "";
}
