import { consumeDeploy } from "../../src/publishing/deploy-budget.ts";
import { catchUp } from "../../src/reconciling/catch-up.ts";
import { updateRecent } from "../../src/publishing/recent-changes.ts";
import { watch } from "../../src/publishing/watch-list.ts";

const [HOUR, DAY] = [3_600_000, 86_400_000];

const comment = { id: "a", date: "", comment: "<p>A sample</p>" };

function memoryStore() {
  const entries = new Map();
  return {
    get: async (key) => entries.get(key),
    set: async (key, text) => void entries.set(key, { text, version: text }),
    async replace(key, text, version) {
      if (entries.get(key)?.version !== version) return false;
      return Boolean(entries.set(key, { text, version: text }));
    },
    list: async (prefix) => [...entries.keys()].filter((key) => key.startsWith(prefix)),
  };
}

function builtFiles(deployedAt) {
  return {
    "/postbag/posts.json": { posts: { post: { title: "Post", url: "/post/" } } },
    "/postbag/build.json": { before: deployedAt + 1, changes: [], folder: "", look: {} },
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
    site: { read: async (file) => builtFiles(deploys.at(-1) ?? 0)[file] },
    repository: {
      read: async () => ({ bytes: Buffer.from(JSON.stringify({ comments: [comment] })) }),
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
      const deferred = (await consumeDeploy(services)).refusedUntil !== undefined;
      // Only the latest change matters to the budget, so each takes the place of the one before.
      const changes = [{ id: "", at, deferred, commentId: "a", comment }];
      await watch(services.store, ["post"]);
      await updateRecent(services.store, "post", () => ({ changes, attempts: [], losses: [] }));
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
