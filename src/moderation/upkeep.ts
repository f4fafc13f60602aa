import * as v from "valibot";
import { tryTo } from "../base/report.ts";
import { DAY, HOUR, SECOND } from "../base/time.ts";
import { emptyOutbox, forgetSent } from "../notices/outbox.ts";
import { eraseUnconfirmed } from "../notices/subscriptions.ts";
import { Records } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import { catchUp } from "../publishing/unbuilt-changes.ts";
import { forgetFingerprints } from "./fingerprints.ts";
import { forgetOldLog } from "./log.ts";
import { eraseOldTexts } from "./queue.ts";
import { receive } from "./receive.ts";
import { forgetGuesses } from "./token-guesses.ts";

type Chore = (services: Services, until: number) => Promise<void>;

const CHORES: Record<string, Chore> = {
  "pick up missed submissions": pickUpMissed,
  "send waiting mail": emptyOutbox,
  "catch up on deploys": catchUp,
  "erase old texts": eraseOldTexts,
  "erase unconfirmed addresses": eraseUnconfirmed,
  "shorten the log": forgetOldLog,
  "forget old fingerprints": forgetFingerprints,
  "forget sent mail": forgetSent,
  "forget wrong guesses": forgetGuesses,
};

/**
 * The scheduled work. Chores run side by side, so that a slow service holds up only its own, and
 * start nothing new after half of a scheduled function's 30 seconds. Gives those that failed.
 */
export async function upkeep(services: Services): Promise<string[]> {
  const until = Date.now() + 15 * SECOND;
  const failed = Object.entries(CHORES).map(async ([what, chore]) =>
    (await tryTo(what, () => chore(services, until))) ? [] : [what],
  );
  return (await Promise.all(failed)).flat();
}

const sweeps = new Records("sweeps/", v.object({ from: v.number() }));

/** Receives again what the host's form service holds, which is harmless where the event did come. */
async function pickUpMissed(services: Services, until: number): Promise<void> {
  const { forms, store, settings } = services;
  if (!forms) return;
  const started = Date.now();
  const from = Math.max((await sweeps.get(store, "forms"))?.from ?? 0, started - 7 * DAY);
  const ours = (await forms.since(from)).filter(({ form }) => form === settings.form);
  for (const form of ours.sort((a, b) => a.sentAt - b.sentAt)) {
    if (Date.now() > until) return sweeps.set(store, "forms", { from: form.sentAt });
    await receive(services, form);
  }
  // The overlap allows for a submission that is listed late.
  await sweeps.set(store, "forms", { from: started - 2 * HOUR });
}
