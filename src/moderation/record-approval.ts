import { textOf } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { decisionBy, isTakenDown, toDecided } from "../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import { threadOf, type Thread } from "../comments/thread.ts";
import { queueReaderMails } from "../notices/notify-readers.ts";
import type { ActorServices, Services } from "../ports/services.ts";
import type { Published } from "../publishing/change-thread.ts";
import { releaseClaim } from "./claims.ts";
import { logDecision, writeLog } from "./log.ts";
import { originOf } from "./origins.ts";
import { alreadyDecided, failure, type Outcome } from "./outcome.ts";
import type { ClaimedApproval } from "./prepare-approval.ts";
import { countTowardsTrust } from "./readers/known-readers.ts";
import { forgetComment } from "./remove.ts";
import { updateSubmission } from "./update-submission.ts";

/**
 * The last step of an approval, once git has the comment: it stores the decision, mails readers and
 * writes the log. Never throws, since approving again finishes what it could not.
 */
export async function recordApproval(
  services: ActorServices,
  approval: ClaimedApproval,
  published: Published,
): Promise<Outcome> {
  const { submission, approvedFields } = approval;
  try {
    // The store has failed just after the commit. The submission must go on waiting, so that it is retried.
    if (published.storeError) throw new Error(published.storeError);
    const thread = published.threads.get(approvedFields.path) ?? threadOf({});
    const outcome = await handleAbsentComment(services, approval, thread);
    return outcome ?? (await storeDecision(services, approval, thread));
  } catch (error) {
    const warning =
      `The comment is in git, but that could not be recorded. ${messageOf(error)} ` +
      `Approve it again to finish: it will not be published twice.`;
    const asInGit: Submission = { ...submission, ...approvedFields, status: "approved" };
    return { id: submission.id, submission: asInGit, earlier: false, warning };
  }
}

/** Returns the outcome if the committed thread does not show the comment after all. */
async function handleAbsentComment(
  services: ActorServices,
  { claim, submission }: ClaimedApproval,
  thread: Thread,
): Promise<Outcome | undefined> {
  const entry = thread.entries.get(commentIdOf(submission));
  // A new comment would be in the thread by now. So a missing entry means an edit whose comment is gone.
  if (!entry) {
    await releaseClaim(services, submission, claim);
    const advice = "Try again in a moment, or reject the edit if you took the comment out by hand.";
    const problem = new Problem(`The edited comment is not in ${claim.file}. ${advice}`, 409);
    return failure(submission.id, problem);
  }
  if (entry.deleted !== true) return undefined;
  // It was removed meanwhile, and the thread does not say by whom. So it counts as a moderator's removal.
  await forgetComment({ ...services, actor: { kind: "moderator" } }, commentIdOf(submission));
  return alreadyDecided({ ...submission, status: "removed" }, "approved");
}

async function storeDecision(
  services: ActorServices,
  approval: ClaimedApproval,
  thread: Thread,
): Promise<Outcome> {
  const { submission: waiting, approvedFields, authorReply } = approval;
  const commentId = commentIdOf(waiting);
  // Mails are queued first, since storing the decision erases the reader's email address.
  const [sendMails] = await Promise.all([
    queueMails(services, approval, thread),
    countTowardsTrust(services, waiting, approvedFields.name),
  ]);
  const reply = textOf(thread.entries.get(authorReply?.id ?? "")?.markdown) || undefined;
  const markApproved = toDecided("approved", decisionBy(services.actor));
  const { submission, changed } = await updateSubmission(services, waiting, (latest) =>
    markApproved({ ...latest, ...approvedFields, reply }),
  );
  // Queueing may have subscribed the writer to replies. If the comment was taken down meanwhile, that is erased.
  if (submission.decision && isTakenDown(submission))
    await forgetComment({ ...services, actor: submission.decision }, commentId);
  else await sendMails?.();
  if (!changed) return alreadyDecided(submission, "approved");

  await services.inBackground(logDecision(services, "approved", submission));
  const { id, post } = submission;
  if (authorReply) await writeLog(services, { action: "replied", post, commentId: authorReply.id });
  return { id, submission, earlier: false, warning: warningOfLostEdits(thread, submission) };
}

/** Queues the mails that a new comment brings to readers, and returns a function that sends them. */
async function queueMails(
  services: Services,
  { submission, approvedFields: { post }, authorReply }: ClaimedApproval,
  thread: Thread,
): Promise<(() => Promise<void>) | undefined> {
  const { email, notify, parent, reader, replaces } = submission;
  if (replaces) return undefined;
  const parentOrigin = reader && parent ? await originOf(services.store, parent) : undefined;
  const isReplyToSelf = parentOrigin !== undefined && parentOrigin.reader === reader;
  const subscribing = notify ? { post, authorReplyId: authorReply?.id } : undefined;
  const commentId = commentIdOf(submission);
  return queueReaderMails(services, { thread, commentId, email, isReplyToSelf, subscribing });
}

/** An interrupted approval may have committed the comment before the moderator made their edits. */
function warningOfLostEdits(thread: Thread, wanted: Submission): string | undefined {
  const inGit = thread.entries.get(commentIdOf(wanted));
  const keys = wanted.replaces ? (["markdown"] as const) : (["name", "url", "markdown"] as const);
  if (keys.every((key) => inGit?.[key] === wanted[key])) return undefined;
  return "An earlier approval had already published it, in other words than these. Edit it to change them.";
}
