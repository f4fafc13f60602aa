import { MINUTE } from "../base/time.ts";
import { CHANGE_TRAILER } from "../comments/build-data.ts";
import { isShown, looksTheSame, type Comment } from "../comments/comment.ts";
import type { HistoryQuery } from "../ports/repository.ts";
import { readPosts } from "../publishing/read-build.ts";
import type { Change } from "../publishing/recent-changes.ts";
import type { Belief } from "./belief.ts";
import type { Comparison } from "./comparison.ts";

/* Git can differ from a decision for two reasons: the owner has made a commit, or Postbag's commit is gone. */

const MAX_COMMITS = 100;

/** Whether it is the second. `inGit` is the comment as `currentFile` has it. In doubt, the answer is no. */
export async function isCommitLost(
  run: Comparison,
  { path, change, submission }: Belief,
  { inGit, currentFile }: { inGit: Comment | undefined; currentFile: string },
): Promise<boolean> {
  if (inGit?.deleted) return false;
  const file = (await readPosts(run.services)).fileOf(path);
  if (change) return !looksTheSame(change.comment, inGit) && !(await isOnBranch(run, change, file));
  // The commit of an older decision is no longer known. It is lost unless the owner has changed the thread since.
  const { status, decision } = submission ?? {};
  const isUndone = status === "approved" ? !inGit : status === "removed" && isShown(inGit);
  if (!isUndone || !decision || decision.byHand) return false;
  return !(await hasOwnerChanged(run, [...new Set([file, currentFile])], decision.at));
}

async function isOnBranch(
  run: Comparison,
  { id, otherIds = [], at }: Change,
  file: string,
): Promise<boolean> {
  // If the thread is gone from that file, a rebase may have carried the commit over to another.
  const isStillThere = (await run.threadInGit(file)).entries.size > 0;
  const query = { file: isStillThere ? file : undefined, since: at - 10 * MINUTE };
  return mayHaveCommit(run, query, (message) =>
    [id, ...otherIds].some((one) => message.includes(one)),
  );
}

async function hasOwnerChanged(run: Comparison, files: string[], since: number): Promise<boolean> {
  const isOwners = (message: string): boolean => !message.includes(CHANGE_TRAILER);
  for (const file of files) if (await mayHaveCommit(run, { file, since }, isOwners)) return true;
  return false;
}

async function mayHaveCommit(
  { services }: Comparison,
  query: Omit<HistoryQuery, "max">,
  fits: (message: string) => boolean,
): Promise<boolean> {
  const messages = await services.repository.history({ ...query, max: MAX_COMMITS });
  return messages.length === MAX_COMMITS || messages.some(fits);
}
