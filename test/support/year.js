import { takeDeployTurn } from "../../src/publishing/deploy-budget.ts";
import { catchUp } from "../../src/publishing/catch-up.ts";
import { updateChangedPosts } from "../../src/publishing/changed-posts.ts";

const [HOUR, DAY] = [3_600_000, 86_400_000];

function memoryStore() {
  const entries = new Map();
  return {
    get: async (key) => entries.get(key),
    async replace(key, text, version) {
      if (entries.get(key)?.version !== version) return false;
      return Boolean(entries.set(key, { text, version: text }));
    },
    list: async (prefix) => [...entries.keys()].filter((key) => key.startsWith(prefix)),
  };
}

/**
 * Runs the real budget and the real hourly catch-up through 360 days, with approvals at these
 * times. A deploy builds everything that was committed before it.
 */
export async function simulateYear(approvals, deploysPerMonth) {
  const realNow = Date.now;
  const deploys = [];
  const waits = [];
  let [now, unbuilt] = [0, []];
  function deploy() {
    deploys.push(now);
    waits.push(...unbuilt.map((at) => now - at));
    unbuilt = [];
  }
  const services = {
    store: memoryStore(),
    settings: { deploysPerMonth },
    site: {
      read: async () => ({ before: (deploys.at(-1) ?? 0) + 1, changes: [], folder: "", look: {} }),
    },
    rebuild: async () => deploy(),
  };
  const hours = Array.from({ length: 360 * 24 }, (_, hour) => ({ at: (hour + 1) * HOUR }));
  const events = [...hours, ...approvals.map((at) => ({ at, isApproval: true }))];
  Date.now = () => now;
  try {
    for (const { at, isApproval } of events.sort((a, b) => a.at - b.at)) {
      now = at;
      if (!isApproval) {
        await catchUp(services, Infinity);
        continue;
      }
      const deferred = (await takeDeployTurn(services)).rebuild !== "now";
      // Only the latest change matters to the budget, so each takes the place of the one before.
      await updateChangedPosts(services.store, () => [
        { path: "post", changes: [{ id: "", at, deferred }] },
      ]);
      unbuilt.push(at);
      if (!deferred) deploy();
    }
  } finally {
    Date.now = realNow;
  }
  const inAMonthFrom = (start) =>
    deploys.filter((at) => at >= start && at <= start + 30 * DAY).length;
  return {
    deploys: deploys.length,
    busiestMonth: Math.max(0, ...deploys.map(inAMonthFrom)),
    longestWaitInDays:
      [...waits, ...unbuilt.map((at) => now - at)].reduce((a, b) => Math.max(a, b), 0) / DAY,
    atOnce: waits.filter((wait) => wait === 0).length / approvals.length,
  };
}
