import { digest } from "../base/ids.ts";
import { networkOf, senderNetworkOf } from "../base/network.ts";
import { DAY, HOUR, MINUTE } from "../base/time.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { Refusal } from "../render/refusal.ts";
import { takeTurn, type Limit, type Rate } from "../store/rate-limit.ts";

/* How much a visitor may do, and how much the rules may publish for them. */

export type VisitKind = "comment" | "open" | "change" | "delete";

/** Only a salted hash of `who` is kept. */
export function limitOn({ settings }: Services, who: string, ...rates: Rate[]): Limit {
  return { key: `turns/${digest(`${settings.moderators[0]?.token ?? ""} ${who}`)}`, rates };
}

/** Where the store rations writes, visitors must leave enough of them to moderate. */
function dailyLimits({ host: { visitsPerDay } }: Services, kind: string): Limit[] {
  if (!visitsPerDay) return [];
  return [{ key: `quota/${kind}`, rates: [{ turns: visitsPerDay, period: DAY }] }];
}

/** Throws if this address has had its `turns` in ten minutes, or it or the site its share of the day. */
export async function admit(
  services: Services & { ip: string },
  kind: VisitKind,
  turns = 10,
): Promise<void> {
  const daily = dailyLimits(services, kind);
  // One address gets a twentieth of the day's.
  const { visitsPerDay } = services.host;
  const share = visitsPerDay ? [{ turns: visitsPerDay / 20, period: DAY }] : [];
  const who = `${kind} ${networkOf(services.ip)}`;
  const own = limitOn(services, who, { turns, period: 10 * MINUTE }, ...share);
  const { refusedUntil } = await takeTurn(services.store, own, ...daily);
  if (!refusedUntil) return;
  const isSoon = daily.length === 0 || refusedUntil <= Date.now() + 10 * MINUTE + 1;
  throw new Refusal(isSoon ? "tooMany" : "tooManyToday", 429);
}

const RULES_ON_THE_SITE: Limit = {
  key: "quota/rules",
  rates: [
    { turns: 30, period: HOUR },
    { turns: 100, period: DAY },
  ],
};

/** A sender is counted by their browser and by their network, since they can change either. */
export async function mayRulePublish(
  services: Services,
  { reader, ip }: Submission,
): Promise<boolean> {
  const own = [reader, senderNetworkOf(ip)].flatMap((sender) =>
    sender ? limitOn(services, `rule ${sender}`, { turns: 10, period: HOUR }) : [],
  );
  return !(await takeTurn(services.store, ...own, RULES_ON_THE_SITE)).refusedUntil;
}
