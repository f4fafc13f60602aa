import * as v from "valibot";
import { MINUTE } from "../comments/dates.ts";
import { digest, sameSecret } from "../comments/ids.ts";
import { Problem } from "../comments/problem.ts";
import { Records, stamp } from "./records.ts";
import type { Services } from "./services.ts";
import type { Moderator } from "./settings.ts";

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

export async function forgetGuesses({ store }: Services, until: number): Promise<void> {
  await guesses.deleteBefore(store, Date.now() - PERIOD, until);
}
