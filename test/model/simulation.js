import { AsyncLocalStorage } from "node:async_hooks";
import crypto from "node:crypto";
import { vi } from "vitest";
import { Blobs } from "../stand-ins/blobs.js";
import { GitHub } from "../stand-ins/github.js";
import { NetlifyApi } from "../stand-ins/netlify-api.js";
import { NetlifySite } from "../stand-ins/netlify-site.js";
import { Bluesky } from "../stand-ins/networks.js";
import {
  Deployment,
  environmentFor,
  setEnvironment,
  times,
  WITH_NETLIFY_TOKEN,
} from "../support/deployment.js";
import { sleep } from "../support/http.js";

/*
 * The real function files and clients, on a simulated clock. Calls go to the stand-ins with no
 * socket in between, so that a seed replays exactly.
 */

const FAULTS = ["refused", "error", "lost", "slow", "late", "stale", "diesBefore", "diesAfter"];
const runs = new AsyncLocalStorage();
// A new one each time: a shared one would keep every dead function in memory.
const never = () => new Promise(() => {});

/** What nodemailer is replaced with. */
export const smtp = {};

/** The run of a function that is making the current call. */
export const currentRun = () => runs.getStore();

export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function simulate(random, settings) {
  const api = new NetlifyApi();
  const standIns = {
    api,
    site: new NetlifySite(api),
    github: new GitHub(),
    blobs: new Blobs(),
    network: new Bluesky(),
  };
  const urls = Object.fromEntries(
    Object.keys(standIns).map((name) => [name, `http://${name}.invalid`]),
  );
  setEnvironment({
    ...environmentFor({ ...urls, smtp: "smtp://mail.invalid" }),
    ...WITH_NETLIFY_TOKEN,
    ...Bluesky.settingsAt(urls.network),
    ...settings,
  });
  const app = new Deployment(standIns, { mails: [] }, urls.site);
  crypto.randomBytes = (size) => Buffer.from(times(size, () => random() * 256));
  const oneOf = (items) => items[Math.floor(random() * items.length)];

  function faultFor(run, call) {
    const aimed = AIMED_FAULTS[run.trouble]?.(call, run);
    return aimed || (random() < app.faultRate ? oneOf(FAULTS) : "");
  }

  async function outsideCall(call, effect) {
    const run = currentRun();
    if (!run) return effect();
    const fault = faultFor(run, call);
    await sleep(random() * 40);
    if (fault === "diesBefore") run.die();
    if (run.isDead) return never();
    if (fault === "error")
      return Response.json({ message: "Fault" }, { status: oneOf([401, 409, 503]) });
    if (fault === "late") void sleep(random() * 3000).then(effect);
    if (fault === "refused" || fault === "late") throw new TypeError("fetch failed");
    // A read lags by seconds, not for ever.
    if (fault === "stale" && Date.now() - app.github.commits.at(-1)?.at < 10_000)
      app.github.staleReads = 1;
    const response = await effect();
    app.github.staleReads = 0;
    await sleep(fault === "slow" ? 2500 : random() * 40);
    if (fault === "diesAfter") run.die();
    if (run.isDead) return never();
    if (fault === "lost") throw new TypeError("fetch failed");
    return response;
  }

  vi.stubGlobal("fetch", (url, options) => {
    const request = new Request(url, { ...options, signal: undefined });
    const name = new URL(request.url).hostname.split(".")[0];
    const isFromAPerson = name === "site" && request.method === "POST";
    return isFromAPerson
      ? app.site.handle(request)
      : outsideCall(`${request.method} ${name}`, () => standIns[name].handle(request));
  });
  smtp.send = async (mail) => {
    const accept = () => void app.mails.push({ ...mail, run: currentRun() });
    if ((await outsideCall("SEND mail", accept)) instanceof Response) throw new Error("SMTP");
    return {};
  };

  /** Runs a function amid faults. Ends with its reply, or with nothing when it dies. */
  app.invoke = (about, work) =>
    new Promise((resolve, reject) => {
      const run = { ...about, startedAt: Date.now(), die: () => ((run.isDead = true), resolve()) };
      runs.run(run, work).then(resolve, reject);
    });
  return app;
}

/** Chance alone seldom hits the one call that matters, so a step can also bring its own trouble. */
export const AIMED_FAULTS = {
  commitUnconfirmed(call, run) {
    if (run.hasCommitted) return call.endsWith("github") && "refused";
    run.hasCommitted = call === "PUT github";
    return run.hasCommitted && "lost";
  },
  diesAfterCommit: (call) => call === "PUT github" && "diesAfter",
  commitAnsweredLate: (call) => call === "PUT github" && "slow",
  gitHubDown: (call) => call.endsWith("github") && "refused",
  mailDown: (call) => call === "SEND mail" && "refused",
};

/** Lets simulated time run until the work has ended. */
export async function onSimulatedClock(work) {
  vi.useFakeTimers({
    now: Date.UTC(2026, 0, 1, 12, 3),
    toFake: ["Date", "setTimeout", "clearTimeout"],
  });
  let isWorking = true;
  const done = work().finally(() => (isWorking = false));
  done.catch(() => {});
  while (isWorking) {
    await new Promise(setImmediate);
    vi.advanceTimersToNextTimer();
  }
  vi.clearAllTimers();
  return done;
}
