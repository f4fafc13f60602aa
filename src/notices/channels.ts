import * as v from "valibot";
import { HOUR, MINUTE } from "../base/time.ts";
import type { Store } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";
import { siteLimit, type RateLimit } from "../store/rate-limit.ts";
import { Records } from "../store/records.ts";

/** One way of notifying the moderators: mail, or a webhook. Each has its own outbox items and rate limit. */
export interface Channel {
  /** Outbox items name a channel by this index, so a corrected URL gets what the mistyped one did not. */
  index: number;
  /** The webhook's URL. Undefined for mail. */
  webhook?: string;
  /** The name shown to the owner, such as “Mail” or “Webhook 1”. */
  name: string;
}

export const MAIL = "Mail";

/** Lists the channels. Mail comes first, if it is set up or there is no webhook. */
export function channelsOf({ webhooks, smtpUrl, moderators }: Settings): Channel[] {
  const hasMail =
    webhooks.length === 0 || (smtpUrl !== "" && moderators.some(({ email }) => email));
  const hooks = webhooks.map((webhook, index) => ({ name: `Webhook ${index + 1}`, webhook }));
  const channels = hasMail ? [{ name: MAIL }, ...hooks] : hooks;
  return channels.map((channel, index) => ({ ...channel, index }));
}

export function rateLimitOf({ index }: Channel, noticeKind: string, settings: Settings): RateLimit {
  const suffix = index ? `-${index}` : "";
  // A little under an hour for a digest, since scheduled runs do not start on the second.
  if (noticeKind === "digest")
    return siteLimit(`digests${suffix}`, { max: 1, period: 50 * MINUTE });
  return siteLimit(`mails${suffix}`, { max: settings.mailsPerHour, period: HOUR });
}

const pauses = new Records("pauses", v.object({ until: v.number() }));

/** Whether the webhook's service has asked for a pause that is not yet over. Mail is never paused. */
export async function isPaused(store: Store, { index, webhook }: Channel): Promise<boolean> {
  if (webhook === undefined) return false;
  return Date.now() < ((await pauses.get(store, String(index)))?.until ?? 0);
}

export function pause(store: Store, { index }: Channel, duration: number): Promise<void> {
  return pauses.set(store, String(index), { until: Date.now() + duration });
}
