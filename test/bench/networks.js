import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { serve } from "../support/http.js";
import { blobs, reset, upkeep, urls, waiting } from "./deployment.js";

const HOUR = 3_600_000;
const WEEK = 7 * 24;

/** What a week of hourly runs costs while nothing is new. The calendar is simulated. */
async function quietWeek(Network, count) {
  const network = new Network();
  const server = await serve(network.handle);
  const paths = Array.from({ length: count }, (_, index) => `posts/${index}`);
  reset({ POSTBAG_MAILS_PER_HOUR: "0", ...Network.settingsAt(server.url) }, paths);
  const realNow = Date.now;
  let skipped = 0;
  Date.now = () => realNow() + skipped;
  async function nextHour() {
    skipped += HOUR;
    [network.calls, blobs.calls] = [[], []];
    await upkeep();
    return { network: network.calls.length, store: blobs.calls.length };
  }

  // Spread over a year, each with two replies. All are found at once, which could make them fall due at once.
  for (const [index, path] of paths.entries()) {
    const at = Date.now() - (index / count) * 50 * WEEK * HOUR;
    const announcement = network.announce(`${urls.site}/${path}/`, { at });
    const to = network.write("ada", "A sample", { at, to: announcement });
    network.write("bob", "A sample answer", { at, to });
  }
  for (let hour = 0; hour < 12; hour++) await nextHour();
  if (waiting().length !== 2 * count) throw new Error(`Only ${waiting().length} replies came.`);
  const runs = [];
  for (let hour = 0; hour < WEEK; hour++) runs.push(await nextHour());
  Date.now = realNow;
  server.close();

  const figures = (what) => {
    const calls = runs.map((run) => run[what]);
    const mean = calls.reduce((sum, one) => sum + one) / WEEK;
    return `${mean.toFixed(1)} calls to the ${what} (at most ${Math.max(...calls)})`;
  };
  console.log(
    `${network.name}, ${count} announcements: ${figures("network")}, ${figures("store")}`,
  );
}

export async function networks() {
  for (const Network of [Mastodon, Bluesky])
    for (const count of [20, 200]) await quietWeek(Network, count);
}
