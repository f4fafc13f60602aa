import { spawnSync } from "node:child_process";
import { SECOND } from "../base/time.ts";
import { type BuildInfo, CHANGE_TRAILER, clockMarginOf } from "../comments/build-data.ts";

export type History = Pick<BuildInfo, "before" | "changes">;

/**
 * Tells which changes to comments this build includes. Postbag names each change by an id, in a trailer of its
 * commit's message. `changes` are the ids in the last 200 commits. Every change made earlier than `before`
 * counts as included too: that is the newest commit's time, less a margin for the clock of whoever made it.
 */
export function changesInCheckout(root: string): History {
  const startedAt = Date.now();
  const format = `--format=%ct %(trailers:key=${CHANGE_TRAILER},valueonly,separator=%x20)`;
  const args = ["log", "-200", "--no-show-signature", format];
  const log = spawnSync("git", args, { cwd: root, encoding: "utf8" });
  if (log.status !== 0) return { before: startedAt, changes: [] };
  // Each line has a commit's time in seconds, and then the ids of its changes.
  const lines = log.stdout.trim().split("\n");
  const commits = lines.map((line) => line.trim().split(" "));
  const changes = commits.flatMap((words) => words.slice(1));
  const newestAt = Math.min(Number(commits[0]?.[0]) * SECOND, startedAt);
  return { before: newestAt - clockMarginOf(changes), changes };
}
