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
 * Git and the store cannot change together, so an approval first leaves a claim on the submission.
 * Approvals into the same file may overlap freely, as the comment's id makes a second write a
 * no-op. A rejection, an edit or an approval into another file must first be sure that no claim
 * has published the comment or still can. So only the latest claim's file can have it.
 */

export function newClaim(
  { kind, name }: Actor,
  { path, file }: Pick<Claim, "path" | "file">,
): Claim {
  return { id: randomId(), path, file, until: Date.now() + COMMIT_TIMEOUT, by: { kind, name } };
}

/** Looks in git for what the claims have published. Throws if one may still be on its way. */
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

/** Whether an approval of it has reached this thread. An edit is known by the time that it sets. */
export function hasLandedIn({ entries }: Thread, submission: Submission): boolean {
  const entry = entries.get(commentIdOf(submission));
  return submission.replaces ? entry?.edited === isoDate(submission.sentAt) : entry !== undefined;
}

/** Throws if an approval has begun since the caller read the claims that it knows. */
export function refuseNewClaims(claims: Claim[], known: Claim[]): void {
  if (claims.some((claim) => !known.some(({ id }) => id === claim.id))) throw beingApproved();
}

/** Nobody may approve a text that its writer has changed since they saw it. */
export function requireRevision(submission: Submission, seen = 0): void {
  if ((submission.revision ?? 0) === seen) return;
  throw new Problem(
    "Its writer has changed this comment since you saw it. Read it again, then approve it.",
    409,
  );
}

/** The caller has ruled out the claims that it saw on other files. Gives the submission as it now is. */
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

/** For an approval that is known to have written nothing. */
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
