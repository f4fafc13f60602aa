import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { deploy, KITES, OWNER, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { Reader } from "../support/reader.js";
import { HOUR, skipAhead } from "../support/time.js";
import { openWebhooks } from "../stand-ins/webhooks.js";

/* Each fixture is what a released Postbag left behind. They are never regenerated. */

async function open(format, settings) {
  const frozen = JSON.parse(
    readFileSync(new URL(`../fixtures/format-${format}.json`, import.meta.url)),
  );
  skipAhead(Date.parse(frozen.at) + HOUR - Date.now());
  const app = await deploy(settings);
  for (const [key, record] of Object.entries(frozen.store))
    app.blobs.put(key, JSON.stringify(record));
  app.github.put(KITES, JSON.stringify(frozen.thread));
  return { ...frozen, app };
}

test("the store, thread, links and cookie of format 1 still work", async () => {
  const { app, links, cookie, thread } = await open(1, { POSTBAG_DEPLOYS_PER_MONTH: "1" });
  const page = async (path) => textOf((await app.get(path, { cookie })).body);

  expect(await page(links.approved)).toContain("Already approved");
  expect(await page(links.waiting)).toContain("A waiting sample");
  expect(await page("/postbag/desk/rejected")).toContain("A rejected sample");
  expect(await page("/postbag/desk/blocked")).toMatch(/A blocked sample.*Blocked senders/);
  expect(await page("/postbag/desk/log")).toContain("A sample reason");
  expect((await app.read()).total).toBe(1);
  expect(await app.submit({ email: "blocked@example.org" })).toBeUndefined();
  expect((await app.upkeep()).status).toBe(200);
  expect(app.mailbox.to(OWNER)).toMatchObject([
    { text: expect.stringContaining("An unmailed sample") },
  ]);

  await app.approve(links.waiting.slice(-32));
  expect(app.github.comments()).toEqual([
    ...thread.comments,
    expect.objectContaining({ markdown: "A waiting sample" }),
  ]);
  expect(app.github.commits.at(-1).message).toContain("[skip netlify]");
  expect(app.mailbox.to("reader@example.org")).toHaveLength(1);
  await app.post(links.unsubscribe, {});
  expect(app.blobs.dump()).not.toContain("reader@example.org");
});

test("so do format 2's readers, edits, pins and webhooks", async () => {
  const hooks = await openWebhooks();
  const settings = {
    POSTBAG_WEBHOOK_URL: hooks.url,
    POSTBAG_TRUST_AFTER: "1",
    ...WITH_NETLIFY_TOKEN,
  };
  const { app, secret, published, waiting, edit, deleteLink } = await open(2, settings);
  const reader = Object.assign(new Reader(app), { secret });

  expect((await app.upkeep()).status).toBe(200);
  expect(app.mails).toEqual([]);
  expect(hooks.received.map((one) => one.json().text)).toEqual(["A changed sample"]);
  expect((await app.read()).comments).toMatchObject([{ pinned: true, edited: expect.any(String) }]);
  expect((await reader.ask(published)).json().comments).toMatchObject([
    { status: "published", isEdited: true },
  ]);
  expect(textOf((await app.desk("/log")).body)).toMatch(/The reader removed.*pinned/);
  expect((await app.approve(waiting.id)).status).toBe(409);
  expect((await app.approve(waiting.id, { revision: 1 })).status).toBe(200);
  await app.approve(edit);
  await reader.send({ comment: "From a known reader" });
  const texts = () => app.github.published().map(({ markdown }) => markdown);
  expect(texts()).toEqual(["A sample edit that waits", "A changed sample", "From a known reader"]);
  await app.post(deleteLink, {});
  expect(texts()).toEqual(["A changed sample", "From a known reader"]);
});
