import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { launch } from "../support/browser/chromium.js";
import { serve } from "../support/http.js";
import { CLI, node, report, scratchFolder, write } from "./measure.js";
import { threadFile, words } from "./samples.js";

const SIZES = [0, 30, 300, 3000];
const TYPES = { ".css": "text/css", ".js": "text/javascript", ".html": "text/html" };
/** Lighthouse's phone: 1.6 Mbit/s, 150 ms for a round trip, and a processor four times as slow. */
const NETWORK = {
  offline: false,
  latency: 150,
  downloadThroughput: 200_000,
  uploadThroughput: 90_000,
};
const [ROUNDS, KEYS] = [5, 40];

/** With a short post, so that the first comment, or else the form, is on the first screen. */
const PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,"><title>Sample</title><h1>Sample</h1><p>${words(40, 1)}</p><div data-postbag></div></html>`;

async function bakedSite() {
  const folder = scratchFolder();
  for (const size of SIZES) {
    write(folder, `out/post${size}.html`, PAGE);
    write(folder, `out/post${size}.11tydata.json`, threadFile(0, 1, size));
  }
  await node([CLI, "bake", "out"], folder);
  return serve((request) => {
    const { pathname } = new URL(request.url);
    if (pathname.includes("/api/")) return Response.json({ changed: {} });
    const text = readFileSync(join(folder, "out", pathname), "utf8").replace(
      /class="postbag-text"[^>]*>\s*<p|<h3/,
      '$& elementtiming="first"',
    );
    const headers = { "content-type": TYPES[extname(pathname)], "content-encoding": "gzip" };
    return new Response(gzipSync(text), { headers });
  });
}

async function visit(browser, address) {
  const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
  const tools = await page.context().newCDPSession(page);
  await tools.send("Network.enable");
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  await tools.send("Network.emulateNetworkConditions", NETWORK);
  await tools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  let bytes = 0;
  tools.on("Network.loadingFinished", ({ encodedDataLength }) => (bytes += encodedDataLength));
  await page.goto(address, { waitUntil: "networkidle", timeout: 120_000 });
  const visible = await page.evaluate(
    () =>
      new Promise((resolve) =>
        new PerformanceObserver((list) => resolve(list.getEntries()[0].renderTime)).observe({
          type: "element",
          buffered: true,
        }),
      ),
  );
  const loaded = bytes;

  await tools.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  await page.locator("textarea").focus();
  const frame = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  async function workAfterTyping() {
    for (const key of words(KEYS, 2).slice(0, KEYS)) await page.keyboard.type(key).then(frame);
    const { metrics } = await tools.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  }
  async function workForKey() {
    const before = await workAfterTyping();
    return (1000 * ((await workAfterTyping()) - before)) / KEYS;
  }
  const key = await workForKey();
  await page.evaluate(() => document.querySelector("[value=c20]")?.click());
  const keyInReply = await workForKey();
  await page.close();
  return { visible, bytes: loaded, key, keyInReply };
}

/** What a reader waits for, loads, and feels while typing. */
export async function readers() {
  const [site, browser] = [await bakedSite(), await launch()];
  const runs = new Map(SIZES.map((size) => [size, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const size of SIZES)
      runs.get(size).push(await visit(browser, `${site.url}/post${size}.html`));
  }
  await browser.close();
  const median = (size, what) =>
    runs
      .get(size)
      .map((run) => run[what])
      .sort((a, b) => a - b)[Math.floor(ROUNDS / 2)];
  const compare = (words, what, size, against, unit, target) =>
    report(
      `${size} comments against ${against}, ${words}`,
      median(size, what),
      median(against, what),
      target,
      unit,
    );
  for (const size of SIZES.slice(1)) {
    compare("until the first shows", "visible", size, 0, "ms");
    compare("sent", "bytes", size, 0, "bytes");
    compare("a keystroke", "key", size, 0, "µs");
  }
  compare("a keystroke", "key", 3000, 30, "µs", 2);
  compare("a keystroke in a reply", "keyInReply", 3000, 30, "µs", 2);
}
