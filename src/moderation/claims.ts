import { randomId } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { isoDate } from "../base/time.ts";
import { commentIdOf, type Actor, type Claim, type Submission } from "../comments/submission.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { COMMIT_TIMEOUT, readThread } from "../publishing/commit.ts";
import { findComment, type CommentLocation } from "../publishing/find-comment.ts";
import { updateSubmission } from "./update-submission.ts";

/*
 * Git and the store cannot change together. So an approval first adds a claim to the submission: a note,
 * with an expiry, that it is about to write the comment to a certain thread file.
 *
 * Two approvals into the same file may overlap, since a thread takes no comment twice. A rejection, an edit,
 * or an approval into another file must first check that no claimed approval has landed in git or is still
 * running.
 */

export function newClaim(
  { kind, name }: Actor,
  { path, file }: Pick<Claim, "path" | "file">,
): Claim {
  return { id: randomId(), path, file, until: Date.now() + COMMIT_TIMEOUT, by: { kind, name } };
}

/** Returns where a claimed approval has put the comment in git. If none has, throws while a claim is unexpired. */
export async function findLandedApproval(
  services: Services,
  submission: Submission,
): Promise<CommentLocation | undefined> {
  const { claims } = submission;
  if (!claims[0]) return undefined;
  const now = Date.now();
  for (const path of new Set(claims.map((claim) => claim.path))) {
    const location = await findComment(services, path, commentIdOf(submission));
    if (hasLandedIn(await readThread(services, location.file), submission)) return location;
  }
  if (claims.some(({ until }) => until > now)) throw beingApproved();
  return undefined;
}

/** Whether the thread has the submission. An edit has landed if the entry's `edited` is the time it was sent. */
export function hasLandedIn({ entries }: Thread, submission: Submission): boolean {
  const entry = entries.get(commentIdOf(submission));
  return submission.replaces ? entry?.edited === isoDate(submission.sentAt) : entry !== undefined;
}

/** Throws if `claims` has one that is not in `known`, which means that another approval has begun meanwhile. */
export function refuseNewClaims(claims: Claim[], known: Claim[]): void {
  if (claims.some((claim) => !known.some(({ id }) => id === claim.id))) throw beingApproved();
}

/** Throws if the writer has changed the text since the moderator read it. */
export function requireRevision(submission: Submission, seenRevision = 0): void {
  if ((submission.revision ?? 0) === seenRevision) return;
  throw new Problem(
    "Its writer has changed this comment since you saw it. Read it again, then approve it.",
    409,
  );
}

/**
 * Adds the claim if the submission still waits, and returns the submission. `seen` is the caller's copy. The
 * caller must have checked that its claims on other files came to nothing. A newer one of those makes this
 * throw.
 */
export async function acquireClaim(
  services: Services,
  seen: Submission,
  claim: Claim,
): Promise<Submission> {
  const { submission } = await updateSubmission(services, seen, (latest) => {
    if (latest.status !== "waiting") return undefined;
    requireRevision(latest, seen.revision);
    const onSameFile = latest.claims.filter(({ file }) => file === claim.file);
    refuseNewClaims(latest.claims, [...seen.claims, ...onSameFile]);
    return { ...latest, claims: [...latest.claims, claim] };
  });
  return submission;
}

/** Takes a claim back. Only for an approval that is known to have written nothing. */
export async function releaseClaim(
  services: Services,
  seen: Submission,
  { id }: Claim,
): Promise<void> {
  await updateSubmission(services, seen, (latest) => {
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
