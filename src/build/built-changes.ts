import { spawnSync } from "node:child_process";
import { MINUTE, SECOND } from "../base/time.ts";
import { type BuildInfo, CHANGE_TRAILER } from "../comments/build-data.ts";

export type History = Pick<BuildInfo, "before" | "changes">;

/**
 * Which of the functions' changes this checkout has. Recent commits name them. Anything older than
 * the newest commit is in as well, allowing for the clock of whoever made that commit.
 */
export function changesBuilt(root: string): History {
  const startedAt = Date.now();
  const format = `--format=%ct %(trailers:key=${CHANGE_TRAILER},valueonly,separator=%x20)`;
  const log = spawnSync("git", ["log", "-200", "--no-show-signature", format], {
    cwd: root,
    encoding: "utf8",
  });
  if (log.status !== 0) return { before: startedAt, changes: [] };
  const commits = log.stdout
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" "));
  const changes = commits.flatMap((words) => words.slice(1));
  const newest = Math.min(Number(commits[0]?.[0]) * SECOND, startedAt);
  // A history that names no change at all may have been squashed, and then only time can tell.
  return { before: changes.length > 0 ? newest - 10 * MINUTE : newest, changes };
}
