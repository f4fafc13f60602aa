import { randomId } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";
import { isIn, type Claim, type Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import { submissions } from "../ports/stored-submissions.ts";
import { readThread } from "../publishing/read-change-write.ts";

/*
 * Git and the store cannot change together, so an approval first leaves a claim on the submission.
 * Approvals into the same file may overlap freely, as the comment's id makes a second write a
 * no-op. Anything else, a rejection or an approval into another file, must first be sure that no
 * claim has published the comment or still can.
 */

/** A function's minute, and as long again for GitHub's reads to catch up. */
const LEASE = 2 * MINUTE;

export function newClaim(path: string, file: string): Claim {
  return { id: randomId(), path, file, until: Date.now() + LEASE };
}

/** The one among these claims whose commit landed, if any. Throws if one may land yet. */
export async function landedClaim(
  services: Services,
  submission: Submission,
  claims: Claim[],
): Promise<Claim | undefined> {
  const now = Date.now();
  for (const claim of new Map(claims.map((claim) => [claim.file, claim])).values()) {
    if (isIn(await readThread(services, claim.file), submission)) return claim;
  }
  if (claims.some(({ until }) => until > now)) throw beingApproved();
  return undefined;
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

export function rivalsOf({ claims }: Submission, file: string): Claim[] {
  return claims.filter((claim) => claim.file !== file);
}

/** Gives the submission as it now is, which may be decided. */
export async function stake(store: Store, seen: Submission, claim: Claim): Promise<Submission> {
  const { value = seen } = await submissions.update(store, seen.id, (latest) => {
    if (latest?.status !== "waiting") return undefined;
    refuseUnseen(latest, seen.revision);
    refuseNewClaims(rivalsOf(latest, claim.file), seen.claims);
    return { ...latest, claims: [...latest.claims, claim] };
  });
  return value;
}

/** For an approval that is known to have written nothing. */
export async function withdraw(store: Store, id: string, claim: Claim): Promise<void> {
  await submissions.update(
    store,
    id,
    (latest) =>
      latest && { ...latest, claims: latest.claims.filter((other) => other.id !== claim.id) },
  );
}

function beingApproved(): Problem {
  return new Problem(
    "This comment is being approved, or an approval of it was cut short. Nothing was changed. " +
      "Approve it to finish that, or try again in two minutes.",
    409,
  );
}
