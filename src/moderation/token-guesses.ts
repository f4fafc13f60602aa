import { sleep } from "../base/concurrency.ts";
import { sameSecret } from "../base/ids.ts";
import { networkOf } from "../base/network.ts";
import { Problem } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import type { Services, Store } from "../ports/services.ts";
import type { Moderator } from "../settings/value-formats.ts";
import { consume, type Permit, type RateLimit } from "../store/rate-limit.ts";
import { limitOn } from "./visitor-limits.ts";

const GUESSES = { max: 10, period: 15 * MINUTE };

/**
 * Returns the moderator who has this token, or throws. Every try is counted before it is judged, so that
 * sending many at once gains nothing, and a right one is then taken off the count.
 *
 * There is no limit for the whole site, with which a stranger could shut the owner out. Each IP address has
 * a count for each `door`: the desk, the terminal's API, and the link to each comment.
 */
export async function moderatorWith(
  services: Services & { ip: string },
  token: string,
  door: string,
): Promise<Moderator> {
  const limit = limitOn(services, `guess ${networkOf(services.ip)} ${door}`, GUESSES);
  const { refusedUntil, refund } = await countGuess(services.store, limit);
  if (refusedUntil) {
    throw new Problem(
      "Too many wrong tokens came from your address. Try again in 15 minutes, or sign in " +
        "through the link to another comment that waits.",
      429,
    );
  }
  const [moderator] = services.settings.moderators.filter((one) => sameSecret(token, one.token));
  if (!moderator) throw new Problem("That token is wrong. Nothing was changed.", 401);
  await services.inBackground(refund());
  return moderator;
}

/** Counts a try. If the limit is full of tries that are seconds old, they may be right ones, so this waits for them. */
async function countGuess(store: Store, limit: RateLimit): Promise<Permit> {
  let permit = await consume(store, limit);
  for (const pause of [100, 200, 400, 800]) {
    const oldestTry = (permit.refusedUntil ?? 0) - GUESSES.period;
    if (oldestTry < Date.now() - 3 * SECOND) break;
    await sleep(pause);
    permit = await consume(store, limit);
  }
  return permit;
}
