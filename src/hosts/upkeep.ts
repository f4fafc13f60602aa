import * as v from "valibot";
import { Problem } from "../base/problem.ts";
import { report, tryTo } from "../base/report.ts";
import { DAY, HOUR, SECOND } from "../base/time.ts";
import { forgetLeftOverForms } from "../moderation/intake/delete-forms.ts";
import { fingerprints } from "../moderation/intake/fingerprints.ts";
import { pickUpMissed } from "../moderation/intake/missed-forms.ts";
import { trials } from "../moderation/intake/trial-arrival.ts";
import { log } from "../moderation/log.ts";
import { eraseOldTexts, idsOf, tidyWaiting } from "../moderation/queue.ts";
import { forgetUnusedTickets } from "../moderation/readers/tickets.ts";
import { sent } from "../notices/deliver.ts";
import { emptyOutbox } from "../notices/flush-outbox.ts";
import { forgetOldLinks } from "../notices/mail-links.ts";
import { forgetOldRequests } from "../notices/mailbox-limits.ts";
import { eraseUnconfirmed } from "../notices/subscriptions.ts";
import type { Services } from "../ports/services.ts";
import { catchUp } from "../publishing/catch-up.ts";
import { forgetTurns } from "../store/rate-limit.ts";
import { Records, type Sweep } from "../store/records.ts";

type Chores = Record<string, (services: Services, sweep: Sweep) => Promise<void>>;

const CHORES: Chores = {
  "pick up missed submissions": (services, { until }) => pickUpMissed(services, until),
  "send waiting mail": (services, { until }) =>
    emptyOutbox(services, until, () => idsOf(services.store, "waiting")),
  "tidy the queue": tidyWaiting,
  "catch up on changes and deploys": (services, { until }) => catchUp(services, until),
  "delete decided submissions from the host's form service": forgetLeftOverForms,
};

function after(age: number, records: Pick<Records<unknown>, "deleteOlderThan">): Chores[string] {
  return ({ store }, sweep) => records.deleteOlderThan(store, age, sweep);
}

const ERASING: Chores = {
  "erase old texts": eraseOldTexts,
  "erase unconfirmed addresses": eraseUnconfirmed,
  "forget old requests to confirm": forgetOldRequests,
  "forget the links in old mails": forgetOldLinks,
  "shorten the log": after(365 * DAY, log),
  "forget old fingerprints": after(30 * DAY, fingerprints),
  "forget sent mail": after(30 * DAY, sent),
  "forget unused tickets": forgetUnusedTickets,
  "forget who has had a turn": forgetTurns,
  "forget trials": after(HOUR, trials),
};

const sweeps = new Records("sweeps/", v.object({ from: v.number() }));

/**
 * The scheduled work. Chores run side by side, so that a slow service holds up only its own, and
 * start nothing new after half of a scheduled function's 30 seconds. Gives those that failed.
 */
export async function upkeep(services: Services): Promise<string[]> {
  const { store } = services;
  const now = Date.now();
  const last = (await sweeps.get(store, "erasing").catch(() => undefined))?.from ?? 0;
  const sweep = { now, last, until: now + 15 * SECOND };

  async function run(chores: Chores): Promise<string[]> {
    const failed = Object.entries(chores).map(async ([what, chore]) => {
      // Where calls are rationed, only mail and catching up make any.
      const own = { ...services, calls: services.calls.shareAmong(2) };
      return (await tryTo(what, () => chore(own, sweep))) ? [] : [what];
    });
    return (await Promise.all(failed)).flat();
  }

  async function erase(): Promise<string[]> {
    const failed = await run(ERASING);
    if (failed.length === 0 && Date.now() < sweep.until) {
      await tryTo("note how far it has erased", () => sweeps.set(store, "erasing", { from: now }));
    }
    return failed;
  }

  const chores = run(CHORES);
  return (await Promise.all([chores, erase(), readNetworks(services, chores)])).flat();
}

async function readNetworks(services: Services, otherChores: Promise<unknown>): Promise<string[]> {
  if (!services.settings.networks) return [];
  // Where calls are rationed, this gets all that the others leave. Such a host has time to spare.
  if (services.calls.isRationed) await otherChores;
  const until = Date.now() + 15 * SECOND;
  const { collectReplies } = await import("../networks/collect-replies.ts");
  return collectReplies(services, until).catch((error: unknown) => {
    report("could not read the networks", error);
    return ["read the networks"];
  });
}

/** For a host that shows a scheduled run as failed if it throws. */
export function requireNoneFailed(failed: string[]): void {
  if (failed.length > 0)
    throw new Problem(`Could not ${failed.join(", ")}. The next run tries again.`);
}
