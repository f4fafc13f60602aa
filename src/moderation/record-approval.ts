import { textOf } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { decided, decisionBy, isTakenDown } from "../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import { threadOf, type Entry, type Thread } from "../comments/thread.ts";
import { notifyReaders } from "../notices/notify-readers.ts";
import type { Published } from "../publishing/change-thread.ts";
import { dropClaim } from "./claims.ts";
import { logDecision, writeLog, type Acting } from "./log.ts";
import { originOf } from "./origins.ts";
import { alreadyDecided, failure, type Outcome } from "./outcome.ts";
import type { Claimed } from "./prepare-approval.ts";
import { noteApproval } from "./readers/known-readers.ts";
import { forgetComment } from "./remove.ts";
import { takeStep } from "./update-submission.ts";

/** Brings the store in line with a commit. Never throws: approving again finishes what it could not. */
export async function recordApproval(
  services: Acting,
  claimed: Claimed,
  { threads, unrecorded }: Published,
): Promise<Outcome> {
  const { waiting, passed } = claimed;
  try {
    if (unrecorded) throw new Error(unrecorded);
    return await record(services, claimed, threads.get(passed.path) ?? threadOf({}));
  } catch (error) {
    const warning =
      `The comment is in git, but that could not be recorded. ${messageOf(error)} ` +
      `Approve it again to finish: it will not be published twice.`;
    const submission: Submission = { ...waiting, ...passed, status: "approved" };
    return { id: waiting.id, submission, earlier: false, warning };
  }
}

async function record(
  services: Acting,
  { claim, waiting, passed, answer }: Claimed,
  thread: Thread,
): Promise<Outcome> {
  const { id, email, notify, replaces } = waiting;
  const { post } = passed;
  const commentId = commentIdOf(waiting);
  const entry = thread.entries.get(commentId);
  if (!entry) {
    await dropClaim(services, waiting, claim);
    const advice = "Try again in a moment, or reject the edit if you took the comment out by hand.";
    return failure(id, new Problem(`The edited comment is not in ${claim.file}. ${advice}`, 409));
  }
  if (entry.deleted === true) {
    await forgetComment({ ...services, actor: { kind: "moderator" } }, commentId);
    return alreadyDecided({ ...waiting, status: "removed" }, "approved");
  }

  // Before the decision, which erases the reader's address.
  const wish = notify ? { post, answerId: answer?.id } : undefined;
  const answersItsWriter = await isReplyToSelf(services, waiting);
  const [sendMails] = await Promise.all([
    replaces
      ? undefined
      : notifyReaders(services, { thread, commentId, email, answersItsWriter, wish }),
    services.actor.kind === "moderator" && noteApproval(services.store, waiting, passed.name),
  ]);
  const reply = textOf(thread.entries.get(answer?.id ?? "")?.markdown) || undefined;
  const decide = decided("approved", decisionBy(services.actor));
  const { submission, changed } = await takeStep(services, waiting, (latest) =>
    decide({ ...latest, ...passed, reply }),
  );
  // It was taken down while GitHub was answering, and so before its subscription was made.
  if (submission.decision && isTakenDown(submission))
    await forgetComment({ ...services, actor: submission.decision }, commentId);
  else await sendMails?.();
  if (!changed) return alreadyDecided(submission, "approved");

  await services.later(logDecision(services, "approved", submission));
  if (answer) await writeLog(services, { action: "replied", post, commentId: answer.id });
  return { id, submission, earlier: false, warning: warningOfLostEdits(entry, submission) };
}

async function isReplyToSelf({ store }: Acting, { reader, parent }: Submission): Promise<boolean> {
  return Boolean(reader && parent && (await originOf(store, parent)).reader === reader);
}

function warningOfLostEdits(inGit: Entry, wanted: Submission): string | undefined {
  const keys = wanted.replaces ? (["markdown"] as const) : (["name", "url", "markdown"] as const);
  if (keys.every((key) => inGit[key] === wanted[key])) return undefined;
  return "An earlier approval had already published it, in other words than these. Edit it to change them.";
}
