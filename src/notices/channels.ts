import * as v from "valibot";
import { HOUR, MINUTE } from "../base/time.ts";
import type { Store } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";
import { siteLimit, type RateLimit } from "../store/rate-limit.ts";
import { Records } from "../store/records.ts";

/** One way of reaching the moderators. Each has its own items in the outbox, and its own rate limit. */
export interface Channel {
  /** Its place among the channels, so that a mended address gets what the mistyped one did not. */
  index: number;
  /** None, for mail. */
  webhook?: string;
  /** As the owner reads of it: “Mail”, or “Webhook 1”. */
  name: string;
}

export const MAIL = "Mail";

export function channelsOf({ webhooks, smtpUrl, moderators }: Settings): Channel[] {
  const hasMail =
    webhooks.length === 0 || (smtpUrl !== "" && moderators.some(({ email }) => email));
  return [
    ...(hasMail ? [{ name: MAIL }] : []),
    ...webhooks.map((webhook, index) => ({ name: `Webhook ${index + 1}`, webhook })),
  ].map((channel, index) => ({ ...channel, index }));
}

export function rateLimitOf({ index }: Channel, noticeKind: string, settings: Settings): RateLimit {
  // A little under an hour for a digest, since scheduled runs do not start on the second.
  const [name, rate] =
    noticeKind === "digest"
      ? ["digests", { max: 1, period: 50 * MINUTE }]
      : ["mails", { max: settings.mailsPerHour, period: HOUR }];
  return siteLimit(index ? `${name}-${index}` : name, rate);
}

const pauses = new Records("pauses", v.object({ until: v.number() }));

/** Whether its service has asked to be left alone for now. */
export async function isPaused(store: Store, { index, webhook }: Channel): Promise<boolean> {
  return (
    webhook !== undefined && Date.now() < ((await pauses.get(store, String(index)))?.until ?? 0)
  );
}

export function pause(store: Store, { index }: Channel, time: number): Promise<void> {
  return pauses.set(store, String(index), { until: Date.now() + time });
}
