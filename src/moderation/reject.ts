import { Problem } from "../base/problem.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { findSubmission } from "../ports/stored-submissions.ts";
import { landedClaim, refuseNewClaims } from "./claims.ts";
import { blockSender } from "./intake/blocked-senders.ts";
import { correctFilter } from "./intake/spam.ts";
import { writeLog, type Actor } from "./log.ts";
import { endTrust } from "./readers/known-readers.ts";
import {
  alreadyDecided,
  failure,
  prepareDecision,
  recordDecision,
  type Outcome,
} from "./record-decision.ts";

export interface Rejection {
  id: string;
  /** Sets aside what the same address or network sends from now on. */
  block?: boolean;
  /** Tells the spam filter that it missed this. */
  spam?: boolean;
  /** The submission, if the caller has just read it. */
  known?: Submission;
}

export async function reject(
  services: Services,
  actor: Actor,
  { id, block, spam, known }: Rejection,
): Promise<Outcome> {
  try {
    const seen = known ?? (await findSubmission(services.store, id));
    if (seen.status !== "waiting") return alreadyDecided(seen, "rejected");
    if (await landedClaim(services, seen, seen.claims)) {
      throw new Problem(
        "This comment has already been approved and is in git, so it cannot be rejected. " +
          "That approval was cut short: approve it again to finish.",
        409,
      );
    }
    if (!actor.isReader) await endTrust(services.store, seen.reader);
    const rejected = await prepareDecision(services, actor, { ...seen, status: "rejected" });
    const outcome = await recordDecision(services, actor, seen, rejected, (latest) =>
      refuseNewClaims(latest.claims, seen.claims),
    );
    if ("problem" in outcome || outcome.earlier) return outcome;
    if (spam) await correctFilter(services, seen, true);
    if (!block) return outcome;
    return { ...outcome, warning: await blockSenderOf(services, actor, seen) };
  } catch (error) {
    return failure(id, error);
  }
}

/** Gives a warning if it could not be done. */
async function blockSenderOf(
  services: Services,
  actor: Actor,
  submission: Submission,
): Promise<string | undefined> {
  const isBlocked = await blockSender(services.store, submission).catch(() => undefined);
  if (isBlocked === undefined) return "The sender could not be blocked: the store failed.";
  if (!isBlocked) return "The sender could not be blocked: neither address nor IP is known.";
  const { id, post } = submission;
  const commentId = commentIdOf(submission);
  await writeLog(services, actor, { action: "blocked", post, commentId, submission: id });
  return undefined;
}
