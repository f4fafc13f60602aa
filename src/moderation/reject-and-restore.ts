import { Problem } from "../base/problem.ts";
import { toDecided, decisionBy, toRestored, wasLost } from "../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import { commentIdFrom } from "../comments/thread.ts";
import { endSubscriptionTo } from "../notices/subscriptions.ts";
import type { ActorServices } from "../ports/services.ts";
import { requireSubmission } from "../store/submissions.ts";
import { findApprovalInGit, refuseNewClaims } from "./claims.ts";
import { blockSender, removeBlockIfAny } from "./intake/blocked-senders.ts";
import { reportWrongVerdict } from "./intake/spam.ts";
import { logDecision } from "./log.ts";
import { alreadyDecided, failure, type Outcome } from "./outcome.ts";
import { recordInHistory } from "./readers/known-readers.ts";
import { updateSubmission } from "./update-submission.ts";

export interface Rejection {
  id: string;
  /** Also blocks what the same email address, IP address or account sends from now on. */
  block?: boolean;
  /** Also tells the spam filter that this was spam. */
  spam?: boolean;
  /** The submission, if the caller has just read it. */
  snapshot?: Submission;
}

/** Rejects a waiting comment, unless an approval of it has reached git or is under way. Each leaves a claim. */
export async function reject(
  services: ActorServices,
  { id, block, spam, snapshot }: Rejection,
): Promise<Outcome> {
  try {
    const waiting = snapshot ?? (await requireSubmission(services.store, id));
    if (waiting.status !== "waiting") return alreadyDecided(waiting, { wanted: "rejected" });
    // This also throws while an approval is under way.
    if (await findApprovalInGit(services, waiting)) {
      throw new Problem(
        "This comment has already been approved and is in git, so it cannot be rejected. " +
          "That approval was cut short: approve it again to finish.",
        409,
      );
    }
    // A rejection ends the sender's trusted status. That is stored first, so that a failure cannot leave them
    // trusted. If a concurrent approval wins, it overwrites this entry in their history.
    await recordInHistory(services.store, waiting.reader, commentIdFrom(id), "rejected");
    if (wasLost(waiting)) await endSubscriptionTo(services.store, commentIdOf(waiting));
    const markRejected = toDecided("rejected", decisionBy(services.actor));
    const { submission, changed } = await updateSubmission(services, waiting, (latest) => {
      refuseNewClaims(latest.claims, waiting.claims);
      return markRejected(latest);
    });
    if (!changed) return alreadyDecided(submission, { wanted: "rejected" });
    await services.inBackground(logDecision(services, "rejected", submission));
    if (spam) await reportWrongVerdict(services, waiting, true);
    const warning = block ? await blockSenderOf(services, waiting) : undefined;
    return { id, submission, wasAlreadyDone: false, warning };
  } catch (error) {
    return failure(id, error);
  }
}

/** Blocks the sender. Returns a warning for the moderator if that could not be done. */
async function blockSenderOf(
  services: ActorServices,
  submission: Submission,
): Promise<string | undefined> {
  const isBlocked = await blockSender(services.store, submission).catch(() => undefined);
  if (isBlocked === undefined) return "The sender could not be blocked: the store failed.";
  if (!isBlocked && submission.ip)
    return "The sender could not be blocked: they gave no email address, and their IP address is a proxy's, which other readers share.";
  if (!isBlocked) return "The sender could not be blocked: neither address nor IP is known.";
  await logDecision(services, "blocked", submission);
  return undefined;
}

/** Makes a rejected or blocked comment wait again, and undoes the loss of trust and any block that it caused. */
export async function restore(services: ActorServices, id: string): Promise<Outcome> {
  const { store } = services;
  try {
    const snapshot = await requireSubmission(store, id);
    const markRestored = toRestored(Date.now());
    const { submission, changed } = await updateSubmission(services, snapshot, markRestored);
    const { status, reader } = submission;
    if (status === "rejected" || status === "blocked")
      throw new Problem(`This comment was ${status} too long ago to be restored.`, 410);
    if (status !== "waiting") return alreadyDecided(submission, { wanted: "waiting" });
    const wasTakenForSpam = snapshot.blockedFor?.kind === "spam";
    await Promise.all([
      // For an edit these ids differ: a ruling is on the submission, and a block is on the comment that it edits.
      recordInHistory(store, reader, commentIdFrom(id), undefined),
      removeBlockIfAny(store, commentIdOf(snapshot)),
      changed && wasTakenForSpam && reportWrongVerdict(services, snapshot, false),
      changed && logDecision(services, "restored", snapshot),
    ]);
    return { id, submission, wasAlreadyDone: !changed };
  } catch (error) {
    return failure(id, error);
  }
}
