import fc from "fast-check";
import { AsyncLocalStorage } from "node:async_hooks";
import { afterEach, expect, test, vi } from "vitest";
import { Blobs } from "../stand-ins/blobs.js";
import {
  Deployment,
  environmentFor,
  setEnvironment,
  WITH_NETLIFY_TOKEN,
} from "../support/deployment.js";
import { GitHub } from "../stand-ins/github.js";
import { sleep } from "../support/http.js";
import { NetlifyApi } from "../stand-ins/netlify-api.js";
import { NetlifySite } from "../stand-ins/netlify-site.js";
import { MINUTE } from "../support/time.js";

/*
 * The real function files and clients, on a simulated clock. Calls go to the stand-ins with no
 * socket in between, so that a seed replays exactly. SCHEDULES and SEED change the run.
 */

const smtp = {};
afterEach(() => {
  vi.useRealTimers();
  vi.doUnmock("nodemailer");
});

const COMMENTS = 3;
const POSTS = ["posts/kites", "posts/soup"];
const life = new AsyncLocalStorage();
// A new one each time: a shared one would keep every dead function in memory.
const never = () => new Promise(() => {});

const schedule = fc.record({
  seed: fc.integer(),
  faultRate: fc.constantFrom(0, 0.02, 0.1, 0.25),
  steps: fc.array(
    fc.record({
      action: fc.constantFrom(
        "send",
        "send",
        "sendTwin",
        "approve",
        "approve",
        "approveElsewhere",
        "reject",
        "reject",
        "upkeep",
        "loseAccess",
      ),
      comment: fc.nat(COMMENTS - 1),
      pause: fc.constantFrom(0, 0, 0, 30, 200, 2000, 3 * MINUTE),
    }),
    { minLength: 6, maxLength: 18 },
  ),
});

function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

function simulate(random) {
  const api = new NetlifyApi();
  const standIns = { api, site: new NetlifySite(api), github: new GitHub(), blobs: new Blobs() };
  const urls = Object.fromEntries(
    Object.keys(standIns).map((name) => [name, `http://${name}.invalid`]),
  );
  setEnvironment({
    ...environmentFor({ ...urls, smtp: "smtp://mail.invalid" }),
    ...WITH_NETLIFY_TOKEN,
  });
  const app = new Deployment(standIns, { mails: [] }, urls.site);
  app.listPosts(Object.fromEntries(POSTS.map((path) => [path, {}])));

  async function outsideCall(effect) {
    const invocation = life.getStore();
    const faults = ["refused", "lost", "error", "diesBefore", "diesAfter", "stale"];
    const fault = random() < app.faultRate ? faults[Math.floor(random() * faults.length)] : "";
    await sleep(random() * 40);
    if (fault === "diesBefore") invocation.die();
    if (invocation.dead) return never();
    if (fault === "refused") throw new TypeError("fetch failed");
    if (fault === "error")
      return Response.json(
        { message: "Fault" },
        { status: [401, 409, 503][Math.floor(random() * 3)] },
      );
    // A read lags by seconds, not for ever.
    if (fault === "stale" && Date.now() - app.github.commits.at(-1)?.at < 10_000)
      app.github.staleReads = 1;
    const response = await effect();
    app.github.staleReads = 0;
    await sleep(random() * 40);
    if (fault === "diesAfter") invocation.die();
    if (invocation.dead) return never();
    if (fault === "lost") throw new TypeError("fetch failed");
    return response;
  }

  vi.stubGlobal("fetch", (url, options) => {
    const request = new Request(url, { ...options, signal: undefined });
    const name = new URL(request.url).hostname.split(".")[0];
    const isModerator = name === "site" && request.method === "POST";
    return isModerator
      ? app.site.handle(request)
      : outsideCall(() => standIns[name].handle(request));
  });
  smtp.send = async (mail) => {
    if ((await outsideCall(() => void app.mails.push(mail))) instanceof Response)
      throw new Error("SMTP");
  };
  /** Ends with the function's reply, or with nothing when it dies. */
  app.invoke = (run) =>
    new Promise((resolve, reject) => {
      const invocation = { die: () => ((invocation.dead = true), resolve()) };
      life.run(invocation, run).then(resolve, reject);
    });
  return app;
}

async function play({ seed, faultRate, steps }, tally) {
  const random = seeded(seed);
  Math.random = random;
  const app = simulate(random);
  const comments = Array.from({ length: COMMENTS }, (_, index) => {
    const fields = {
      path: POSTS[index % 2],
      comment: `Comment ${index}.`,
      email: "private@example.org",
    };
    return { fields, payload: app.accept(fields), twin: app.accept(fields), told: new Set() };
  });
  const idOf = ({ fields }) =>
    app.mails.flatMap(
      ({ text }) => (text.includes(fields.comment) && /id=(\w{32})/.exec(text)?.[1]) || [],
    );
  async function decide(comment, verb, fields) {
    const [id] = idOf(comment);
    const reply = id && (await app.invoke(() => app[verb](id, fields)));
    if (reply?.status === 200) comment.told.add(verb);
    if (id) tally[reply?.status ?? "died"] = (tally[reply?.status ?? "died"] ?? 0) + 1;
  }
  const actions = {
    send: ({ payload }) => app.invoke(() => app.site.sendEvent(payload)),
    sendTwin: ({ twin }) => app.invoke(() => app.site.sendEvent(twin)),
    approve: (comment) => decide(comment, "approve"),
    approveElsewhere: (comment) =>
      decide(comment, "approve", { path: POSTS.find((path) => path !== comment.fields.path) }),
    reject: (comment) => decide(comment, "reject"),
    upkeep: () => app.invoke(() => app.upkeep()),
    loseAccess: () => (app.github.hiddenUntil = Date.now() + 4 * MINUTE),
  };

  // One comment is mailed before the trouble starts, so that every schedule has something to decide.
  await actions.send(comments[0]);
  app.faultRate = faultRate;
  const running = [];
  for (const { action, comment, pause } of steps) {
    await sleep(pause);
    running.push(actions[action](comments[comment]));
  }
  await Promise.all(running);

  app.faultRate = 0;
  await sleep(5 * MINUTE);
  await actions.upkeep();
  const copies = ({ fields }) =>
    POSTS.flatMap((path) => app.github.comments(path)).filter(
      ({ markdown }) => markdown === fields.comment,
    ).length;
  for (const comment of comments) {
    expect(new Set(idOf(comment)).size, "one link is mailed").toBe(1);
    if (faultRate === 0) expect(idOf(comment), "one mail, unless a reply was lost").toHaveLength(1);
    if (comment.told.has("approve")) expect(copies(comment), "approved: published once").toBe(1);
    await decide(comment, "reject");
    await decide(comment, "approve");
    expect(comment.told.size, "decided, and one way only").toBe(1);
    expect(copies(comment)).toBe(comment.told.has("approve") ? 1 : 0);
  }
  const history = app.github.commits.map(({ message, content }) => message + content).join();
  expect(history).not.toMatch(/private@|203\.0\.113|SampleBrowser/);
  for (const comment of comments) {
    if (comment.told.has("reject"))
      expect(history, "rejected: never in git").not.toContain(comment.fields.comment);
    expect(history).not.toContain(idOf(comment)[0]);
  }
  expect(app.blobs.dump()).not.toMatch(/private@|203\.0\.113/);
}

const numRuns = Number(process.env.SCHEDULES ?? 100);

test(
  `in ${numRuns} schedules, an approved comment is published once, a rejected one never, and nothing private reaches git`,
  { timeout: 120_000 + numRuns * 1000 },
  async () => {
    vi.doMock("nodemailer", () => ({
      createTransport: () => ({ sendMail: (mail) => smtp.send(mail) }),
    }));
    await Promise.all([import("@octokit/rest"), import("nodemailer")]);
    const [random, log] = [Math.random, console.error];
    console.error = () => {};
    const tally = {};
    const property = fc.asyncProperty(schedule, async (plan) => {
      vi.useFakeTimers({
        now: Date.UTC(2026, 0, 1, 12, 3),
        toFake: ["Date", "setTimeout", "clearTimeout"],
      });
      let playing = true;
      const done = play(plan, tally).finally(() => (playing = false));
      done.catch(() => {});
      while (playing) {
        await new Promise(setImmediate);
        vi.advanceTimersToNextTimer();
      }
      vi.clearAllTimers();
      await done;
    });
    try {
      await fc.assert(property, {
        numRuns,
        seed: Number(process.env.SEED ?? 1),
        endOnFailure: true,
      });
    } finally {
      [Math.random, console.error] = [random, log];
    }
    if (process.env.SCHEDULES)
      process.stdout.write(`Decisions by their end: ${JSON.stringify(tally)}\n`);
    expect(Object.keys(tally)).toEqual(expect.arrayContaining(["200", "409", "died"]));
  },
);
