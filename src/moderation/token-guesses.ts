import * as v from "valibot";
import { digest, sameSecret } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";
import { Records, stamp, type Sweep } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import type { Moderator } from "../settings/value-formats.ts";

const guesses = new Records("guesses/", v.object({ wrong: v.number() }));
const PERIOD = 15 * MINUTE;
const ALLOWED = 10;

/**
 * Finds whose token this is. Wrong ones are counted per guesser, never for the site as a whole,
 * so that a stranger can only shut themselves out.
 */
export async function moderatorWith(
  { store, settings }: Services,
  token: string,
  guesser: string,
): Promise<Moderator> {
  const name = `${stamp(Date.now() - (Date.now() % PERIOD))}-${digest(guesser)}`;
  if (((await guesses.get(store, name))?.wrong ?? 0) >= ALLOWED) {
    throw new Problem(
      "Too many wrong tokens came from your address. Try again in 15 minutes.",
      429,
    );
  }
  const [moderator] = settings.moderators.filter((one) => sameSecret(token, one.token));
  if (moderator) return moderator;
  await guesses.update(store, name, (count) => ({ wrong: (count?.wrong ?? 0) + 1 }));
  throw new Problem("That token is wrong. Nothing was changed.", 401);
}

export async function forgetGuesses({ store }: Services, sweep: Sweep): Promise<void> {
  await guesses.deleteOlderThan(store, PERIOD, sweep);
}
