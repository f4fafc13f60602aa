import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Bluesky } from "../stand-ins/networks.js";
import { KITES, times } from "../support/deployment.js";
import { announced } from "../support/networks.js";
import { skipAhead } from "../support/time.js";

/* The fixture is what format 3 kept of these replies. */

async function open() {
  const file = new URL("../fixtures/format-3-networks.json", import.meta.url);
  const { at, store, thread } = JSON.parse(readFileSync(file));
  skipAhead(Date.parse(at) - Date.now());
  const site = await announced(Bluesky);
  for (const [key, text] of Object.entries(store)) site.app.blobs.put(key, text);
  site.app.github.put(KITES, JSON.stringify(thread));
  const published = site.reply("ada", "Sample: published");
  site.network.delete(...times(6, (index) => site.reply("bob", `Sample: gone ${index}`)));
  site.reply("cat", "Sample: hidden");
  site.reply("dan", "Sample: waiting");
  return { site, published };
}

test("no stored reply comes again", async () => {
  const { site } = await open();
  await site.nextHour();
  expect(await site.waitingTexts()).toEqual(["Sample: waiting"]);
});

test("a stored reply is still followed to its deletion", async () => {
  const { site, published } = await open();
  site.network.delete(published);
  await site.nextHour();
  expect((await site.app.desk()).body).toContain("7 replies gone from Bluesky");
});
