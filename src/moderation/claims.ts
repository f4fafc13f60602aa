import { randomId } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { isoDate } from "../base/time.ts";
import { commentIdOf, type Claim, type Decider, type Submission } from "../comments/submission.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { CALLS_PER_THREAD } from "../publishing/call-budget.ts";
import { LEASE, readThread } from "../publishing/commit.ts";
import { findComment, type Place } from "../publishing/find-comment.ts";
import { NotYet } from "./outcome.ts";
import { takeStep } from "./update-submission.ts";

/*
 * Git and the store cannot change together, so an approval first leaves a claim on the submission.
 * Approvals into the same file may overlap freely, as the comment's id makes a second write a
 * no-op. A rejection, new words or an approval into another file must first be sure that no claim
 * has published the comment or still can. So only the latest claim's file can have it.
 */

export function newClaim(
  { kind, name }: Decider,
  { path, file }: Pick<Claim, "path" | "file">,
): Claim {
  return { id: randomId(), path, file, until: Date.now() + LEASE, by: { kind, name } };
}

/** Where an approval has put it, if one has. Throws if one may do so yet. */
export async function landedAt(
  services: Services,
  submission: Submission,
): Promise<Place | undefined> {
  const { claims } = submission;
  if (!claims[0]) return undefined;
  if (!services.calls.spend(CALLS_PER_THREAD)) throw new NotYet();
  const now = Date.now();
  for (const path of new Set(claims.map((claim) => claim.path))) {
    const place = await findComment(services, path, commentIdOf(submission));
    if (isIn(await readThread(services, place.file), submission)) return place;
  }
  if (claims.some(({ until }) => until > now)) throw beingApproved();
  return undefined;
}

/** Whether an approval of it has reached this thread. */
export function isIn({ entries }: Thread, submission: Submission): boolean {
  const entry = entries.get(commentIdOf(submission));
  return submission.replaces ? entry?.edited === isoDate(submission.sentAt) : entry !== undefined;
}

export function refuseNewClaims(claims: Claim[], known: Claim[]): void {
  if (claims.some((claim) => !known.some(({ id }) => id === claim.id))) throw beingApproved();
}

/** Nobody may approve words that they have not seen. */
export function refuseUnseen(submission: Submission, seen = 0): void {
  if ((submission.revision ?? 0) === seen) return;
  throw new Problem(
    "Its writer has changed this comment since you saw it. Read it again, then approve it.",
    409,
  );
}

/** The caller has ruled out the claims that it saw on other files. Gives the submission as it now is. */
export async function stake(
  services: Services,
  seen: Submission,
  claim: Claim,
): Promise<Submission> {
  const { submission } = await takeStep(services, seen, (latest) => {
    if (latest.status !== "waiting") return undefined;
    refuseUnseen(latest, seen.revision);
    const alike = latest.claims.filter(({ file }) => file === claim.file);
    refuseNewClaims(latest.claims, [...seen.claims, ...alike]);
    return { ...latest, claims: [...latest.claims, claim] };
  });
  return submission;
}

/** For an approval that is known to have written nothing. */
export async function dropClaim(
  services: Services,
  seen: Submission,
  { id }: Claim,
): Promise<void> {
  await takeStep(services, seen, (latest) => {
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
