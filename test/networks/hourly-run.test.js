import { describe, expect, test } from "vitest";
import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { times } from "../support/deployment.js";
import { serve } from "../support/http.js";
import { announced, join, NETWORKS } from "../support/networks.js";
import { deployOnFolder, deployWorker } from "../support/other-hosts.js";
import { DAY } from "../support/time.js";

/* The hourly run: on each host, within its calls, and amid failures. */

describe.each([
  ["a Worker", deployWorker],
  ["a server", deployOnFolder],
])("on %s", (_host, deployHere) => {
  test.each(NETWORKS)(
    "a reply on %s is published, and goes when deleted",
    async (_name, Network) => {
      const { network, reply, publishAll, nextHour, texts } = await announced(
        Network,
        {},
        deployHere,
      );
      const written = reply("ada", "Nice kite");
      expect(await publishAll()).toHaveLength(1);
      network.delete(written);
      await nextHour();
      expect(texts()).toEqual([]);
    },
  );
});

test("a Worker stays within its 50 calls, and carries on in the next hours", async () => {
  const { app, network, nextHour, waiting } = await announced(Mastodon, {}, deployWorker);
  const both = [network, await join(Bluesky)];
  for (const one of both)
    times(24, () => one.write("ada", "A sample", { to: one.announce(`${app.url}/soup/`) }));
  const callsSoFar = () =>
    [...both, app.github, app.site].flatMap(({ calls }) => calls).length + app.mails.length;
  for (let run = 0; run < 6; run++) {
    const before = callsSoFar();
    await nextHour();
    expect(callsSoFar() - before).toBeLessThanOrEqual(50);
  }
  expect(await waiting()).toHaveLength(48);
});

test("one network's failure holds up neither the other nor the mail, and the run says so", async () => {
  const site = await announced(Mastodon);
  const { app, network } = site;
  network.intercept = () => Response.error();
  const other = await join(Bluesky);
  other.write("ada", "A sample", { to: other.announce(`${app.url}/kites/`) });
  expect(await site.nextHour()).toHaveLength(1);
  expect(site.status).toBe(500);
});

test("one thread that always fails holds up no other", async () => {
  const { app, network, reply, nextHour } = await announced(Mastodon);
  const broken = times(4, () => network.announce(`${app.url}/soup/`));
  for (const to of broken) network.write("bob", "Unreadable", { to });
  reply("ada", "Readable");
  network.intercept = ({ url }, proceed) =>
    /statuses\/[2-5]\//.test(url) ? new Response("", { status: 500 }) : proceed();
  expect([...(await nextHour()), ...(await nextHour())]).toHaveLength(1);
});

test("after a 429, that server gets no further call in the run", async () => {
  const { app, network, nextHour } = await announced(Mastodon);
  times(3, () => network.write("ada", "A sample", { to: network.announce(`${app.url}/soup/`) }));
  network.intercept = ({ url }, proceed) =>
    url.endsWith("context") ? new Response("", { status: 429 }) : proceed();
  await nextHour();
  expect(network.calls.filter((call) => call.endsWith("context"))).toHaveLength(1);
});

test("neither a redirect nor an address in a reply is followed", async () => {
  const calls = [];
  const elsewhere = await serve(({ url }) => Response.json(calls.push(url)));
  const { network, reply, publishAll, nextHour } = await announced(Mastodon);
  const fields = { url: `${elsewhere.url}/1`, uri: `${elsewhere.url}/1` };
  reply("ada", "See ", { link: elsewhere.url, fields });
  await publishAll();
  network.intercept = () => Response.redirect(elsewhere.url);
  await nextHour();
  elsewhere.close();
  expect(calls).toEqual([]);
});

test("a reply that could not be stored comes in the next run", async () => {
  const { app, reply, nextHour } = await announced(Mastodon);
  reply("ada", "Nice kite");
  app.blobs.intercept = ({ method, url }, proceed) =>
    method === "PUT" && url.includes("submissions") ? new Response("", { status: 403 }) : proceed();
  await nextHour();
  app.blobs.mend();
  expect(await nextHour()).toHaveLength(1);
});

test.each([
  ["a day on a recent post", 10, 24],
  ["a week on an old one", 200, 7 * 24],
])(
  "among 40 announcements, a deletion is noticed within %s, at a handful of calls a run",
  { timeout: 120_000 },
  async (_promise, age, hours) => {
    const { app, network, nextHour, waiting } = await announced(
      Bluesky,
      { POSTBAG_MAILS_PER_HOUR: "0" },
      deployWorker,
    );
    const at = Date.now() - age * DAY;
    const written = times(40, () =>
      network.write("ada", "A sample", { at, to: network.announce(`${app.url}/soup/`, { at }) }),
    );
    // Under another, so that the announcement's own count does not give the deletion away.
    const nested = written.map((to) => network.write("bob", "Soon gone", { at, to }));
    while ((await waiting()).length < 50) await nextHour();
    for (let hour = 0; hour < 4; hour++) await nextHour();
    network.delete(...nested);
    let most = 0;
    for (let hour = 0; hour < hours; hour++) {
      network.calls = [];
      await nextHour();
      most = Math.max(most, network.calls.filter((call) => !call.endsWith("getPosts")).length);
    }
    // The first few are removed, and the owner is asked about the others.
    const [, left, asked] = /<h1>Waiting \((\d+)\)[^]*?(\d+) replies gone/.exec(
      (await app.desk()).body,
    );
    expect(left - asked).toBe(written.length);
    expect(most).toBeLessThanOrEqual(6);
  },
);
