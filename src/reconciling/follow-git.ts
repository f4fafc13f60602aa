import { decisionBy, NO_PERSONAL_DETAILS, toLost, wasLost } from "../comments/life-cycle.ts";
import { expiredClaim } from "../moderation/claims.ts";
import { markAbsent, markPresent } from "../moderation/origins.ts";
import { erasePrivateData } from "../moderation/remove.ts";
import { updateSubmission } from "../moderation/update-submission.ts";
import type { Services } from "../ports/services.ts";
import type { CommentLocation } from "../publishing/find-comment.ts";
import type { Belief } from "./belief.ts";

/* The ways in which the store's record of a comment follows git. */

/** Git shows the comment. If the store had it as taken down or lost, the owner has put it back. */
export async function acceptPresence(
  services: Services,
  { commentId, submission }: Belief,
  { path, post = submission?.post }: CommentLocation,
): Promise<void> {
  if (!submission) return markPresent(services.store, commentId);
  const { status, claims } = submission;
  const isIdle = claims.every(({ until }) => until < Date.now());
  const isBack = status === "removed" || (status !== "approved" && wasLost(submission) && isIdle);
  const decision = decisionBy({ kind: "moderator" });
  await updateSubmission(services, submission, (latest) =>
    isBack && JSON.stringify(latest) === JSON.stringify(submission)
      ? { ...latest, ...NO_PERSONAL_DETAILS, status: "approved", path, post, decision, claims: [] }
      : undefined,
  );
  await markPresent(services.store, commentId);
}

/** Git does not have the comment. What is private about it goes, unless it waits or can be restored. */
export async function acceptAbsence(
  services: Services,
  { commentId, submission }: Pick<Belief, "commentId" | "submission">,
  { byHand }: { byHand: boolean },
): Promise<void> {
  const isOnDesk = ["waiting", "blocked", "rejected"].includes(submission?.status ?? "");
  if (isOnDesk) await markAbsent(services.store, commentId);
  else await erasePrivateData({ ...services, actor: { kind: "moderator", byHand } }, commentId);
}

/** Whether the comment was an approved submission, and its text is still kept. */
export function canWaitAgain({ submission, change }: Belief): boolean {
  // A run that was cut short may have put it back into the queue already.
  if (submission?.status === "waiting") return wasLost(submission);
  return submission?.status === "approved" && Boolean(change?.markdown ?? submission.markdown);
}

/** Puts a comment whose approval git has lost back into the queue, in the words that were last published. */
export async function waitAgain(
  services: Services,
  { submission, change }: Belief,
  location: CommentLocation,
): Promise<void> {
  if (!submission) return;
  const { comment, markdown } = change ?? {};
  const { name = submission.name, url, parent, comment: html = "" } = comment ?? {};
  const wording = markdown ? { name, url, parent, html, markdown } : {};
  await updateSubmission(services, submission, toLost(wording, expiredClaim(location)));
}
