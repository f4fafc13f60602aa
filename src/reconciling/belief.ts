import { hashOf } from "../base/ids.ts";
import { isShown } from "../comments/comment.ts";
import { isTakenDown } from "../comments/life-cycle.ts";
import type { Submission } from "../comments/submission.ts";
import { firstSubmission } from "../moderation/origins.ts";
import { COMMIT_SETTLE_TIME, READ_LAG } from "../publishing/commit.ts";
import {
  hasCommit,
  recentChangesOn,
  type Change,
  type Loss,
} from "../publishing/recent-changes.ts";
import type { Comparison } from "./comparison.ts";

/** What the store says of one comment. `path` is the key of the post on which Postbag last changed it. */
export interface Belief {
  commentId: string;
  path: string;
  /** The last change that Postbag made to it, if that is recent. */
  change?: Change;
  /** Missing for a reply by the site's author, and for an imported comment. */
  submission?: Submission;
  /** A decision on it that git has lost, if the owner has been told and has not answered. */
  loss?: Loss;
}

/**
 * Gathers it from the records under these keys, since a thread that has moved has two. Returns undefined while
 * Postbag itself is changing the comment, as git may then be read too early or too late.
 */
export async function beliefAbout(
  { services: { store }, startedAt }: Comparison,
  commentId: string,
  paths: [string, string],
): Promise<Belief | undefined> {
  const submission = await firstSubmission(store, hashOf(commentId));
  const belief: Belief = { commentId, path: paths[0], submission };
  const isAboutIt = (record: { commentId: string }): boolean => record.commentId === commentId;
  for (const path of new Set(paths)) {
    const { changes, attempts, losses } = await recentChangesOn(store, path);
    const running = attempts.filter(({ at }) => at > startedAt - COMMIT_SETTLE_TIME);
    if (running.some(({ commentIds }) => commentIds.includes(commentId))) return undefined;
    // A lost approval that has been given again is no longer open.
    belief.loss ??= losses
      .filter(isAboutIt)
      .find((loss) => !loss.submission || submission?.status !== "approved");
    const change = changes.filter(hasCommit).find(isAboutIt);
    const isLatest =
      change && change.at > (belief.change?.at ?? 0) && !isOvertaken(change, submission);
    if (isLatest) Object.assign(belief, { path, change });
  }
  const changedAt = Math.max(belief.change?.at ?? 0, submission?.decision?.at ?? 0);
  return changedAt < startedAt - READ_LAG ? belief : undefined;
}

/** Whether the comment was taken down after the change had published it, which can be under another key. */
export function isOvertaken({ comment, at }: Change, submission: Submission | undefined): boolean {
  return (
    submission !== undefined &&
    isTakenDown(submission) &&
    isShown(comment) &&
    at < (submission.decision?.at ?? 0)
  );
}
