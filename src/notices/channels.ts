import * as v from "valibot";
import { HOUR, MINUTE } from "../base/time.ts";
import type { Store } from "../ports/store.ts";
import type { Settings } from "../settings/settings.ts";
import type { Limit } from "../store/rate-limit.ts";
import { Records } from "../store/records.ts";

/** One way of reaching the moderators. Each has its own letters and its own quota. */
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

export function limitOf({ index }: Channel, isDigest: boolean, settings: Settings): Limit {
  const key = `quota/${isDigest ? "digests" : "mails"}${index ? `-${index}` : ""}`;
  // A little under an hour, since scheduled runs do not start on the second.
  const digests = { turns: 1, period: 50 * MINUTE };
  return { key, rates: [isDigest ? digests : { turns: settings.mailsPerHour, period: HOUR }] };
}

const pauses = new Records("pauses/", v.object({ until: v.number() }));

/** Whether its service has asked to be left alone for now. */
export async function isPaused(store: Store, { index, webhook }: Channel): Promise<boolean> {
  return (
    webhook !== undefined && Date.now() < ((await pauses.get(store, String(index)))?.until ?? 0)
  );
}

export function pause(store: Store, { index }: Channel, time: number): Promise<void> {
  return pauses.set(store, String(index), { until: Date.now() + time });
}
