import { describe, expect, onTestFinished, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { deploy, times } from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { serve } from "../support/http.js";
import { deployWorker } from "../support/other-hosts.js";
import { Reader } from "../support/reader.js";
import { DAY, HOUR, MINUTE, skipAhead } from "../support/time.js";

describe("a rule publishes", () => {
  async function withRule(settings) {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0", ...settings });
    app.listPosts({ "posts/kites": { date: new Date().toISOString() } });
    return app;
  }

  test("ten comments an hour for a known reader, from whatever address, and the rest wait", async () => {
    const app = await withRule({ POSTBAG_TRUST_AFTER: "1" });
    const reader = new Reader(app);
    await reader.send();
    await app.approve(app.waiting()[0]);
    for (let count = 0; count < 13; count++) await reader.send({ ip: `198.51.100.${count}` });
    expect(app.github.comments()).toHaveLength(11);
    expect(textOf((await app.desk()).body)).toMatch(/Waiting \(3\).*as many comments as they may/);
    skipAhead(HOUR);
    await reader.send();
    expect(app.github.comments()).toHaveLength(12);
  });

  test("ten an hour for one address, however many browsers it has", async () => {
    const app = await withRule({ POSTBAG_PUBLISH_WITHIN_DAYS: "7" });
    for (let count = 0; count < 12; count++) await new Reader(app).send();
    expect(app.github.comments()).toHaveLength(10);
  });

  test("thirty an hour for the whole site", async () => {
    const app = await withRule({ POSTBAG_PUBLISH_WITHIN_DAYS: "7" });
    for (let count = 0; count < 32; count++) await app.submit({ ip: `198.51.100.${count}` });
    expect(app.github.comments()).toHaveLength(30);
  });
});

describe("a Worker", () => {
  let sent = 0;
  function send(app, ip, fields) {
    const form = { path: "posts/kites", comment: `Spam ${++sent}`, ...fields };
    const body = new URLSearchParams(form);
    const init = { method: "POST", body, headers: { "cf-connecting-ip": ip } };
    return app.fetch(new Request(`${app.url}/postbag/comment`, init));
  }
  const idsIn = async (app, status) =>
    (await app.store.list(`queue/${status}/`)).map((key) => key.slice(-32));

  test("takes fifty comments a day from an address that keeps to its ten in ten minutes", async () => {
    const app = await deployWorker({ POSTBAG_MAILS_PER_HOUR: "0" });
    for (let round = 0; round < 6; round++, skipAhead(11 * MINUTE))
      for (let count = 0; count < 10; count++) await send(app, "192.0.2.1");
    expect(await idsIn(app, "waiting")).toHaveLength(50);
    expect((await send(app, "192.0.2.2")).status).toBe(303);
  });

  test("in a flood from many addresses, refuses with the text kept and has rows left to moderate", async () => {
    const app = await deployWorker({ POSTBAG_MAILS_PER_HOUR: "0" });
    const proof = () => new Reader().sign().fields;
    for (let count = 0; count < 1000; count++)
      await send(app, `198.51.100.${count % 200}`, proof());
    const rowsAtTheCap = app.worker.rows;
    const refused = await send(app, "192.0.2.1", { comment: "A real sample" });
    const page = await refused.text();
    expect(refused.status).toBe(429);
    expect(textOf(page)).toContain("try again tomorrow");
    expect(dom(page).querySelector("[name=comment]").textContent).toBe("A real sample");
    expect(app.worker.rows).toBe(rowsAtTheCap);

    await app.post("/postbag/desk/clear", { token: process.env.POSTBAG_TOKEN, word: "spam" });
    expect(await idsIn(app, "rejected")).toHaveLength(1000);
    await app.upkeep();
    skipAhead(366 * DAY);
    await app.upkeep();
    expect(app.worker.rows).toBeLessThan(40_000);
  });

  test("lets a writer delete their comment after a day's flood of made-up tickets", async () => {
    const app = await deployWorker({ POSTBAG_MAILS_PER_HOUR: "0" });
    const reader = new Reader(app);
    const { ticket, fields } = reader.sign();
    await send(app, "192.0.2.1", fields);
    function askToDelete(ip, ticket) {
      const body = new URLSearchParams({ secret: reader.secret, ticket, action: "delete" });
      const init = { method: "POST", body, headers: { "cf-connecting-ip": ip } };
      return app.fetch(new Request(`${app.url}/postbag/api/comments`, init));
    }
    for (let count = 0; count < 1000; count++) await askToDelete(`198.51.100.${count % 100}`, "no");
    expect((await askToDelete("192.0.2.1", "no")).status).toBe(429);
    expect((await askToDelete("192.0.2.1", ticket)).status).toBe(200);
  });

  test("sends many readers' mails over several hourly runs", async () => {
    const app = await deployWorker();
    await send(app, "192.0.2.1", { email: "reader@example.org", notify: "on" });
    await app.approve((await idsIn(app, "waiting"))[0]);
    await app.post(linkIn(app.mails.at(-1)), {});
    const parent = app.github.comments()[0].id;
    await Promise.all(times(8, (index) => send(app, `198.51.100.${index}`, { parent })));
    app.mailbox.down = true;
    await app.decideAll("approve", await idsIn(app, "waiting"));
    [app.mailbox.down, app.mails.length] = [false, 0];
    for (let run = 0; run < 3; run++, skipAhead(HOUR)) await app.upkeep();
    expect(app.mailbox.to("reader@example.org")).toHaveLength(8);
  });

  test("restores sixty spam comments within its fifty calls", async () => {
    const calls = [];
    const akismet = await serve((request) => (calls.push(request.url), new Response("true")));
    onTestFinished(akismet.close);
    const settings = { POSTBAG_AKISMET_KEY: "sample-key", POSTBAG_AKISMET_API_URL: akismet.url };
    const app = await deployWorker(settings);
    await Promise.all(times(60, (index) => send(app, `198.51.100.${index}`)));
    [calls.length, app.site.calls.length] = [0, 0];
    await app.decideAll("restore", await idsIn(app, "blocked"));
    expect(await idsIn(app, "waiting")).toHaveLength(60);
    expect(calls.length + app.site.calls.length).toBeLessThan(50);
  });

  test("keeps an hourly run with much to mail and to look at within its fifty calls", async () => {
    const app = await deployWorker({ POSTBAG_MAILS_PER_HOUR: "100" });
    const paths = times(60, (index) => `posts/p${index}`);
    app.listPosts(Object.fromEntries(paths.map((path) => [path, {}])));
    app.mailbox.down = true;
    await Promise.all(paths.map((path, index) => send(app, `198.51.100.${index}`, { path })));
    for (const id of await idsIn(app, "waiting")) await app.approve(id);
    await Promise.all(paths.map((path, index) => send(app, `198.51.100.${index}`, { path })));
    skipAhead(2 * DAY);
    [app.mailbox.down, app.site.calls.length, app.github.calls.length] = [false, 0, 0];
    await app.upkeep();
    expect(app.mails.at(-1).subject).toMatch(/^Digest/);
    expect(app.mails.length + app.site.calls.length + app.github.calls.length).toBeLessThan(50);
  });
});
