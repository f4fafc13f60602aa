import { randomId } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { isoDate } from "../base/time.ts";
import { commentIdOf, type Actor, type Claim, type Submission } from "../comments/submission.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { COMMIT_SETTLE_TIME, readThread } from "../publishing/commit.ts";
import { findComment, type CommentLocation } from "../publishing/find-comment.ts";
import { updateSubmission } from "./update-submission.ts";

/*
 * Claims keep an approval from racing with other changes to a submission. Git and the private store cannot
 * change together, so an approval first adds a claim to the submission: a note, with an expiry, that it is about
 * to write the comment to a certain thread file. The approval has "landed" once that file has the comment.
 *
 * Two approvals into the same file may overlap, since a thread takes no comment twice. A rejection, an edit,
 * or an approval into another file must first check that no claimed approval has landed or is still running.
 */

export function newClaim(actor: Actor, { path, file }: Pick<Claim, "path" | "file">): Claim {
  const by = { kind: actor.kind, name: actor.name };
  return { id: randomId(), path, file, until: Date.now() + COMMIT_SETTLE_TIME, by };
}

/** A claim for a comment that git may have, though no approval is running. It makes each decision look there. */
export function expiredClaim(place: Pick<Claim, "path" | "file">): Claim {
  return { ...newClaim({ kind: "moderator" }, place), until: 0 };
}

/** Returns where an approval has put the comment in git. If none has, throws while an unexpired claim still could. */
export async function findApprovalInGit(
  services: Services,
  submission: Submission,
): Promise<CommentLocation | undefined> {
  const { claims } = submission;
  const now = Date.now();
  for (const path of new Set(claims.map((claim) => claim.path))) {
    const location = await findComment(services, path, commentIdOf(submission));
    if (hasLandedIn(await readThread(services, location.file), submission)) return location;
  }
  if (claims.some(({ until }) => until > now)) throw beingApproved();
  return undefined;
}

/** Whether the thread has the submission. If that `replaces` a comment, the time of the edit must match too. */
export function hasLandedIn({ entries }: Thread, submission: Submission): boolean {
  const entry = entries.get(commentIdOf(submission));
  return submission.replaces ? entry?.edited === isoDate(submission.sentAt) : entry !== undefined;
}

/** Throws if a claim is not among `knownClaims`, which means that another approval has begun meanwhile. */
export function refuseNewClaims(claims: Claim[], knownClaims: Claim[]): void {
  if (claims.some((claim) => !knownClaims.some(({ id }) => id === claim.id))) throw beingApproved();
}

/** Throws if the comment's writer has changed its text since the moderator read it. */
export function requireSameRevision(submission: Submission, seenRevision = 0): void {
  if ((submission.revision ?? 0) === seenRevision) return;
  throw new Problem(
    "Its writer has changed this comment since you saw it. Read it again, then approve it.",
    409,
  );
}

/**
 * Adds the claim if the submission is still waiting, and returns the updated submission. `snapshot` is the
 * caller's copy, which may be stale. The caller must have checked that none of the snapshot's claims on other
 * files has landed or still may. If a claim on another file has been added since, this throws.
 */
export async function acquireClaim(
  services: Services,
  snapshot: Submission,
  claim: Claim,
): Promise<Submission> {
  const { submission } = await updateSubmission(services, snapshot, (latest) => {
    if (latest.status !== "waiting") return undefined;
    requireSameRevision(latest, snapshot.revision);
    const claimsOnSameFile = latest.claims.filter(({ file }) => file === claim.file);
    refuseNewClaims(latest.claims, [...snapshot.claims, ...claimsOnSameFile]);
    return { ...latest, claims: [...latest.claims, claim] };
  });
  return submission;
}

/** Takes a claim back. Call this only if its approval is known to have written nothing to git. */
export async function releaseClaim(
  services: Services,
  snapshot: Submission,
  { id }: Claim,
): Promise<void> {
  await updateSubmission(services, snapshot, (latest) => {
    return { ...latest, claims: latest.claims.filter((claim) => claim.id !== id) };
  });
}

function beingApproved(): Problem {
  return new Problem(
    "This comment is being approved, or an approval of it was cut short. Nothing was changed. " +
      "Approve it to finish that, or try again in two minutes.",
    409,
  );
}
