import { pollUntil } from "../base/concurrency.ts";
import { messageOf, tryTo } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import type { Services, Store, Verdict } from "../ports/services.ts";
import { TRIAL_CACHE_TAG } from "../publishing/purge.ts";
import { Links } from "../render/links.ts";
import { fetchAsReader } from "./deployed-form.ts";
import { bad, good } from "./findings.ts";

const RIVALS = 8;

/** Checks the store's compare-and-swap: of several rival writes to one version, exactly one must win. */
export async function raceWrites(store: Store, key: string): Promise<Verdict> {
  try {
    for (let round = 0; round < 3; round++) {
      const version = (await store.get(key))?.version;
      const texts = Array.from({ length: RIVALS }, (_, rival) => JSON.stringify({ round, rival }));
      const won = await Promise.all(texts.map((text) => store.replace(key, text, version)));
      const winners = texts.filter((_, rival) => won[rival]);
      if (winners.length === 1 && (await store.get(key))?.text === winners[0]) continue;
      return bad(
        `${winners.length} of ${RIVALS} simultaneous writes to the private store were accepted, where exactly one must ` +
          `be, and be kept. Two decisions at one moment could cross: moderate from one device at a time, and tell your host.`,
      );
    }
    return good("The private store lets exactly one of them through.");
  } finally {
    await tryTo("clean up after a trial", () => store.delete(key));
  }
}

/** Checks that the CDN caches the API's responses, and drops them when purged. `name` makes the URL unique. */
export async function checkCdnCache(services: Services, name: string): Promise<Verdict> {
  const { host, settings, purge } = services;
  const verdictIfUncached = host.trialAdvice.uncached;
  if (!verdictIfUncached) return good("This host needs none.");
  if (!purge) return verdictIfUncached;
  // Each fresh response from this URL has a new random nonce, so a repeated body must come from the cache.
  const url = Links.inMail(settings).to("api/thread", { trial: name });
  const fetchBody = async (): Promise<string> => (await fetchAsReader(url)).text();
  const earlierBodies = [await fetchBody()];
  if (!earlierBodies[0]?.includes("nonce"))
    return bad("/postbag/api/thread does not answer. Run postbag init, and deploy again.");
  const isCached = await pollUntil(2 * SECOND, async () => {
    const body = await fetchBody();
    if (earlierBodies.includes(body)) return true;
    earlierBodies.push(body);
    return undefined;
  });
  if (!isCached) return verdictIfUncached;

  const consequence =
    "An approved comment would show only after the next deploy. Deploy again; if this stays, tell your host.";
  try {
    await purge([TRIAL_CACHE_TAG]);
  } catch (error) {
    return bad(`Purging the CDN's cache failed (${messageOf(error)}). ${consequence}`);
  }
  const isPurged = await pollUntil(5 * SECOND, async () =>
    earlierBodies.includes(await fetchBody()) ? undefined : true,
  );
  return isPurged
    ? good("The CDN keeps the API's answers, and drops them when asked.")
    : bad(`The CDN kept an answer after a purge. ${consequence}`);
}
