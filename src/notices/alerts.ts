import { mapSome } from "../base/concurrency.ts";
import { tryTo } from "../base/report.ts";
import { DAY } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { takeTurn } from "../store/rate-limit.ts";
import { channelsOf, isPaused, type Channel } from "./channels.ts";
import { sendNotice } from "./send-notice.ts";
import { findUndelivered, wordUndelivered } from "./undelivered.ts";

/** Says on each channel that works, once a day, which others have notices that they cannot deliver. */
export async function alertOtherChannels(services: Services): Promise<void> {
  const channels = channelsOf(services.settings);
  if (channels.length < 2) return;
  const failing = (await findUndelivered(services)).filter(
    ({ count, alertAt }) => count > 0 && alertAt <= Date.now(),
  );
  await mapSome(channels, async (channel) => {
    const others = failing.filter((one) => one.channel.index !== channel.index);
    if (others.length > 0) await alert(services, channel, others.map(wordUndelivered).join("\n"));
  });
}

async function alert(services: Services, channel: Channel, text: string): Promise<void> {
  if (await isPaused(services.store, channel)) return;
  const daily = { key: `quota/alerts-${channel.index}`, rates: [{ turns: 1, period: DAY }] };
  const { refusedUntil, giveBack } = await takeTurn(services.store, daily);
  if (refusedUntil) return;
  const isSent =
    services.calls.spend() &&
    (await tryTo("tell of undelivered notices", () =>
      sendNotice(services, { kind: "undelivered", text }, channel),
    ));
  if (!isSent) await giveBack();
}
