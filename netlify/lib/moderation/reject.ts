import { Problem } from "../comments/problem.ts";
import { landedClaim, refuseNewClaims } from "./claims.ts";
import { alreadyDecided, failure, type Outcome, recordDecision } from "./decision.ts";
import type { Services } from "./services.ts";
import { findSubmission } from "./submissions.ts";

export async function reject(services: Services, id: string): Promise<Outcome> {
  try {
    const seen = await findSubmission(services.store, id);
    if (seen.status !== "waiting") return alreadyDecided(seen, "rejected");
    if (await landedClaim(services, seen, seen.claims)) {
      throw new Problem(
        "This comment has already been approved and is in git, so it cannot be rejected. " +
          "That approval was cut short: approve it again to finish.",
        409,
      );
    }
    return await recordDecision(services, seen, { status: "rejected" }, (latest) =>
      refuseNewClaims(latest.claims, seen.claims),
    );
  } catch (error) {
    return failure(id, error);
  }
}
