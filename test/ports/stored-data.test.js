import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { deploy, KITES, OWNER } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { HOUR, skipAhead } from "../support/time.js";

/* Each fixture is what a released Postbag left behind. They are never regenerated. */

const FIXTURES = new URL("../fixtures/", import.meta.url);

test.each(readdirSync(FIXTURES))(
  "the store, thread, links and cookie of %s still work",
  async (name) => {
    const { at, links, cookie, thread, store } = JSON.parse(readFileSync(new URL(name, FIXTURES)));
    skipAhead(Date.parse(at) + HOUR - Date.now());
    const app = await deploy({ POSTBAG_DEPLOYS_PER_MONTH: "1" });
    for (const [key, record] of Object.entries(store)) app.blobs.put(key, JSON.stringify(record));
    app.github.put(KITES, JSON.stringify(thread));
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
  },
);
