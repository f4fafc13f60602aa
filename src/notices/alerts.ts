import { mapConcurrent } from "../base/concurrency.ts";
import { tryTo } from "../base/problem.ts";
import { DAY } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { KINDS } from "../store/kinds.ts";
import { channelsOf, isPaused } from "./channels.ts";
import { sendWithinLimit } from "./deliver.ts";
import { describeUndelivered, findUndelivered } from "./undelivered.ts";

/** Says on each channel that works, once a day, which others have notices that they cannot deliver. */
export async function alertOtherChannels(services: Services): Promise<void> {
  const channels = channelsOf(services.settings);
  if (channels.length < 2) return;
  const failing = (await findUndelivered(services)).filter(
    ({ count, alertAt }) => count > 0 && alertAt <= Date.now(),
  );
  await mapConcurrent(channels, async (channel) => {
    const others = failing.filter((one) => one.channel.index !== channel.index);
    if (others.length === 0 || (await isPaused(services.store, channel))) return;
    const notice = {
      kind: "undelivered",
      text: others.map(describeUndelivered).join("\n"),
    } as const;
    const daily = {
      kind: KINDS.siteCounts,
      name: `alerts-${channel.index}`,
      rates: [{ max: 1, period: DAY }],
    };
    await tryTo("tell of undelivered notices", () =>
      sendWithinLimit(services, notice, channel, daily),
    );
  });
}
