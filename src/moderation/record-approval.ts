import { textOf } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { decisionBy, isTakenDown, toDecided, wasLost } from "../comments/life-cycle.ts";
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
import { erasePrivateData } from "./remove.ts";
import { updateSubmission } from "./update-submission.ts";

/**
 * The last step of an approval, once git has the comment: it stores the decision, mails readers and writes the log.
 * On failure it returns a warning and leaves the submission waiting, so that a second approval finishes this.
 */
export async function recordApproval(
  services: ActorServices,
  approval: ClaimedApproval,
  published: Published,
): Promise<Outcome> {
  const { submission, approvedFields } = approval;
  try {
    if (published.storeError) throw new Error(published.storeError);
    const thread = published.threads.get(approvedFields.path) ?? threadOf({});
    const outcome = await handleAbsentComment(services, approval, thread);
    return outcome ?? (await storeDecision(services, approval, thread));
  } catch (error) {
    const warning =
      `The comment is in git, but that could not be recorded. ${messageOf(error)} ` +
      `Approve it again to finish: it will not be published twice.`;
    const asInGit: Submission = { ...submission, ...approvedFields, status: "approved" };
    return { id: submission.id, submission: asInGit, wasAlreadyDone: false, warning };
  }
}

/** Handles the two cases in which the committed thread lacks the comment. Returns undefined in the usual case. */
async function handleAbsentComment(
  services: ActorServices,
  { claim, submission }: ClaimedApproval,
  thread: Thread,
): Promise<Outcome | undefined> {
  const entry = thread.entries.get(commentIdOf(submission));
  // The submission edits a comment that is no longer in the file. Its claim, the note of this approval, is dropped.
  if (!entry) {
    await releaseClaim(services, submission, claim);
    const advice = "Try again in a moment, or reject the edit if you took the comment out by hand.";
    const problem = new Problem(`The edited comment is not in ${claim.file}. ${advice}`, 409);
    return failure(submission.id, problem);
  }
  if (entry.deleted !== true) return undefined;
  // The comment was removed during the approval. The thread does not say by whom, so a moderator is assumed.
  await erasePrivateData({ ...services, actor: { kind: "moderator" } }, commentIdOf(submission));
  return alreadyDecided({ ...submission, status: "removed" }, { wanted: "approved" });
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
  // If the comment was removed or deleted meanwhile, `markApproved` has left it so. Then no mail goes, and the
  // subscription that `queueMails` may have made is erased, in the name of whoever took the comment down.
  if (submission.decision && isTakenDown(submission))
    await erasePrivateData({ ...services, actor: submission.decision }, commentId);
  else await sendMails?.();
  if (!changed) return alreadyDecided(submission, { wanted: "approved" });

  await services.inBackground(logDecision(services, "approved", submission));
  const { id, post } = submission;
  if (authorReply) await writeLog(services, { action: "replied", post, commentId: authorReply.id });
  return { id, submission, wasAlreadyDone: false, warning: warningOfLostEdits(thread, submission) };
}

/** Queues the mails that a new comment brings to readers, and returns a function that sends them. */
async function queueMails(
  services: Services,
  { submission, approvedFields: { post }, authorReply }: ClaimedApproval,
  thread: Thread,
): Promise<(() => Promise<void>) | undefined> {
  const { email, notify, parent, reader, replaces } = submission;
  if (replaces) return undefined;
  // A comment that git had lost has brought its mails at its first approval. Only an answer to it is new.
  if (wasLost(submission))
    return authorReply && queueReaderMails(services, { thread, commentId: authorReply.id });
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
