import { sleep } from "../base/concurrency.ts";
import { sameSecret } from "../base/ids.ts";
import { ipPrefixOf } from "../base/ip-addresses.ts";
import { Problem } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import type { Moderator } from "../settings/value-formats.ts";
import { consume, type Permit, type RateLimit } from "../store/rate-limit.ts";
import { visitorLimit } from "./visitor-limits.ts";

const GUESSES = { max: 10, period: 15 * MINUTE };

/**
 * Returns the moderator who has this token, or throws. Each try is counted before it is checked, so that
 * parallel requests cannot beat the limit. It is refunded if the token is right.
 *
 * No limit is site-wide, since a stranger could use that to lock the owner out. Each IP address has a count
 * for each `entryPoint`: the desk, the terminal's API, and the link to each comment.
 */
export async function authenticate(
  services: Services & { ip: string },
  token: string,
  entryPoint: string,
): Promise<Moderator> {
  const limit = visitorLimit(services, `guess ${ipPrefixOf(services.ip)} ${entryPoint}`, GUESSES);
  const { refusedUntil, refund } = await countGuess(services.store, limit);
  if (refusedUntil) {
    throw new Problem(
      "Too many wrong tokens came from your address. Try again in 15 minutes, or sign in " +
        "through the link to another comment that waits.",
      429,
    );
  }
  // Every token is compared, so that the time taken does not show which one matched.
  const [moderator] = services.settings.moderators.filter((one) => sameSecret(token, one.token));
  if (!moderator) throw new Problem("That token is wrong. Nothing was changed.", 401);
  await services.inBackground(refund());
  return moderator;
}

/** Counts a try. If all counted tries are seconds old, they may be about to be refunded, so this waits and retries. */
async function countGuess(store: Store, limit: RateLimit): Promise<Permit> {
  let permit = await consume(store, limit);
  for (const pause of [100, 200, 400, 800]) {
    if (!permit.refusedUntil) break;
    const oldestTry = permit.refusedUntil - GUESSES.period;
    if (oldestTry < Date.now() - 3 * SECOND) break;
    await sleep(pause);
    permit = await consume(store, limit);
  }
  return permit;
}
