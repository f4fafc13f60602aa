import { hashOf } from "../base/ids.ts";
import { ipPrefixOf, unsharedIpPrefixOf } from "../base/ip-addresses.ts";
import { DAY, HOUR, MINUTE } from "../base/time.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { Refusal } from "../render/refusal.ts";
import { consume, siteLimit, type Rate, type RateLimit } from "../store/rate-limit.ts";

/* Rate limits on what a visitor does, and on how many comments are published with no moderator. */

/** Sending a comment, and opening, changing or deleting one's own. */
export type VisitorAction = "comment" | "open" | "change" | "delete";

/** A rate limit on one visitor. The store has only a hash of `who`, salted with the first moderator's token. */
export function visitorLimit({ settings }: Services, who: string, ...rates: Rate[]): RateLimit {
  const name = hashOf(`${settings.moderators[0]?.token ?? ""} ${who}`);
  return { kind: "visitorCounts", name, rates };
}

/** Counts the action. Throws if this IP address is over `max` in ten minutes, or over a daily limit. */
export async function enforceVisitorLimit(
  services: Services & { ip: string },
  action: VisitorAction,
  max = 10,
): Promise<void> {
  const { visitsPerDay } = services.host;
  const who = `${action} ${ipPrefixOf(services.ip)}`;
  const own = visitorLimit(services, who, { max, period: 10 * MINUTE });
  const limits = [own];
  // Some hosts have a daily quota of writes to the store. Visitors are capped so that moderators have some left.
  if (visitsPerDay) {
    const daily = { max: visitsPerDay, period: DAY };
    // One IP address may use a twentieth of the site's daily allowance.
    own.rates.push({ ...daily, max: visitsPerDay / 20 });
    limits.push(siteLimit(action, daily));
  }
  const { refusedUntil } = await consume(services.store, ...limits);
  if (!refusedUntil) return;
  // Whether there will be room within ten minutes. `refusedUntil` can be a millisecond late.
  const isSoon = !visitsPerDay || refusedUntil <= Date.now() + 10 * MINUTE + 1;
  throw new Refusal(isSoon ? "tooMany" : "tooManyToday", 429);
}

const AUTO_PUBLISH_LIMIT = siteLimit("rules", { max: 30, period: HOUR }, { max: 100, period: DAY });

/** Counts one automatic publication, if the limits allow. A sender counts both by browser and by IP address. */
export async function consumeAutoPublish(
  services: Services,
  { reader, ip }: Submission,
): Promise<boolean> {
  const own = [reader, unsharedIpPrefixOf(ip)].flatMap((sender) =>
    sender ? visitorLimit(services, `rule ${sender}`, { max: 10, period: HOUR }) : [],
  );
  return !(await consume(services.store, ...own, AUTO_PUBLISH_LIMIT)).refusedUntil;
}
