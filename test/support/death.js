import { AsyncLocalStorage } from "node:async_hooks";
import { vi } from "vitest";

const doomed = new AsyncLocalStorage();

/**
 * Runs a function until its nth outside call, which is its last: it is cut off just before that
 * call is made, or just after it has taken effect. Tells whether it came to that.
 */
export async function dieAt(step, moment, run) {
  const realFetch = fetch;
  const never = new Promise(() => {});
  const underWay = [];
  let calls = 0;
  const died = await new Promise((settle) => {
    vi.stubGlobal("fetch", async (...args) => {
      if (doomed.getStore() !== run) return realFetch(...args);
      const call = ++calls;
      if (call < step || (call === step && moment === "after")) {
        underWay.push(realFetch(...args));
        const response = await underWay.at(-1);
        if (calls < step) return response;
      }
      settle(true);
      return never;
    });
    doomed.run(run, run).then(() => settle(false));
  });
  await Promise.allSettled(underWay);
  return died;
}
