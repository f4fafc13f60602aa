import { textOf } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { decided, decisionBy, isTakenDown } from "../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import { threadOf, type Entry, type Thread } from "../comments/thread.ts";
import { queueReaderMails } from "../notices/notify-readers.ts";
import type { ActorServices } from "../ports/services.ts";
import type { Published } from "../publishing/change-thread.ts";
import { releaseClaim } from "./claims.ts";
import { logDecision, writeLog } from "./log.ts";
import { originOf } from "./origins.ts";
import { alreadyDecided, failure, type Outcome } from "./outcome.ts";
import type { ClaimedApproval } from "./prepare-approval.ts";
import { creditApproval } from "./readers/known-readers.ts";
import { forgetComment } from "./remove.ts";
import { updateSubmission } from "./update-submission.ts";

/**
 * The last step of an approval, once git has the comment: it stores the decision, mails readers and
 * writes the log. Never throws, since approving again finishes what it could not.
 */
export async function recordApproval(
  services: ActorServices,
  claimed: ClaimedApproval,
  { threads, unrecorded }: Published,
): Promise<Outcome> {
  const { waiting, approved } = claimed;
  try {
    if (unrecorded) throw new Error(unrecorded);
    return await record(services, claimed, threads.get(approved.path) ?? threadOf({}));
  } catch (error) {
    const warning =
      `The comment is in git, but that could not be recorded. ${messageOf(error)} ` +
      `Approve it again to finish: it will not be published twice.`;
    const submission: Submission = { ...waiting, ...approved, status: "approved" };
    return { id: waiting.id, submission, earlier: false, warning };
  }
}

async function record(
  services: ActorServices,
  { claim, waiting, approved, authorReply }: ClaimedApproval,
  thread: Thread,
): Promise<Outcome> {
  const { id, email, notify, replaces } = waiting;
  const { post } = approved;
  const commentId = commentIdOf(waiting);
  const entry = thread.entries.get(commentId);
  if (!entry) {
    await releaseClaim(services, waiting, claim);
    const advice = "Try again in a moment, or reject the edit if you took the comment out by hand.";
    return failure(id, new Problem(`The edited comment is not in ${claim.file}. ${advice}`, 409));
  }
  // The comment was removed meanwhile. Its marker in the thread has kept this approval from adding it.
  if (entry.deleted === true) {
    await forgetComment({ ...services, actor: { kind: "moderator" } }, commentId);
    return alreadyDecided({ ...waiting, status: "removed" }, "approved");
  }

  // This comes before the decision is stored, since that erases the reader's email address.
  const subscribing = notify ? { post, answerId: authorReply?.id } : undefined;
  const answersItsWriter = await isReplyToSelf(services, waiting);
  const [sendMails] = await Promise.all([
    replaces
      ? undefined
      : queueReaderMails(services, { thread, commentId, email, answersItsWriter, subscribing }),
    services.actor.kind === "moderator" && creditApproval(services.store, waiting, approved.name),
  ]);
  const reply = textOf(thread.entries.get(authorReply?.id ?? "")?.markdown) || undefined;
  const decide = decided("approved", decisionBy(services.actor));
  const { submission, changed } = await updateSubmission(services, waiting, (latest) =>
    decide({ ...latest, ...approved, reply }),
  );
  // If it was removed or deleted during the commit, the subscription that was just made must go too.
  if (submission.decision && isTakenDown(submission))
    await forgetComment({ ...services, actor: submission.decision }, commentId);
  else await sendMails?.();
  if (!changed) return alreadyDecided(submission, "approved");

  await services.inBackground(logDecision(services, "approved", submission));
  if (authorReply) await writeLog(services, { action: "replied", post, commentId: authorReply.id });
  return { id, submission, earlier: false, warning: warningOfLostEdits(entry, submission) };
}

async function isReplyToSelf(
  { store }: ActorServices,
  { reader, parent }: Submission,
): Promise<boolean> {
  return Boolean(reader && parent && (await originOf(store, parent)).reader === reader);
}

function warningOfLostEdits(inGit: Entry, wanted: Submission): string | undefined {
  const keys = wanted.replaces ? (["markdown"] as const) : (["name", "url", "markdown"] as const);
  if (keys.every((key) => inGit[key] === wanted[key])) return undefined;
  return "An earlier approval had already published it, in other words than these. Edit it to change them.";
}
