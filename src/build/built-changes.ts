import { spawnSync } from "node:child_process";
import { MINUTE, SECOND } from "../base/time.ts";
import { type BuildInfo, CHANGE_TRAILER } from "../comments/build-data.ts";

export type History = Pick<BuildInfo, "before" | "changes">;

/**
 * Reads from git's log which of Postbag's changes to threads this checkout includes. `changes` are the ids
 * in the trailers of recent commits. Any change made earlier than `before` is included too: that is the
 * time of the newest commit, less a margin for the clock of whoever made it.
 */
export function changesBuilt(root: string): History {
  const startedAt = Date.now();
  const format = `--format=%ct %(trailers:key=${CHANGE_TRAILER},valueonly,separator=%x20)`;
  const args = ["log", "-200", "--no-show-signature", format];
  const log = spawnSync("git", args, { cwd: root, encoding: "utf8" });
  if (log.status !== 0) return { before: startedAt, changes: [] };
  // Each line has a commit's time in seconds, and then the ids of its changes.
  const lines = log.stdout.trim().split("\n");
  const commits = lines.map((line) => line.trim().split(" "));
  const changes = commits.flatMap((words) => words.slice(1));
  const newest = Math.min(Number(commits[0]?.[0]) * SECOND, startedAt);
  // A history that names no change at all may have been squashed, and then only time can tell.
  return { before: changes.length > 0 ? newest - 10 * MINUTE : newest, changes };
}
