import MarkdownIt from "markdown-it";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { TOKEN } from "../support/environment.js";
import { api, call, github, reset, sendEvent, site, upkeep, view, waiting } from "./deployment.js";
import { CLI, node, scratchFolder, write } from "./measure.js";
import { article, threadFile } from "./samples.js";

/* A month on Netlify's free plan. docs/deploys.md explains these assumptions. */
const SITES = {
  Small: { posts: 50, comments: 250, perMonth: 5 },
  Large: { posts: 1700, comments: 24_000, perMonth: 50 },
};
const SHARE = { newBrowser: 0.5, reachesComments: 0.5 };
const HEADER_BYTES = 500;
const GB_SECONDS_A_RUN = 1;
/** The samples repeat a few words. Real prose shrinks to about this. */
const PROSE_SHRINKS_TO = 0.4;
const CREDITS = { deploy: 15, request: 2 / 10_000, byte: 20 / 1e9, gbSecond: 10 / 3600 };
const HOUR = 3_600_000;

/** What travels: the markup as gzip leaves it, and the comments' words as real prose would be. */
function sizeOf(body) {
  const prose = String(body).match(/(?<=<p>)[^<]{40,}/g) ?? [];
  return (
    gzipSync(prose.reduce((rest, words) => rest.replace(words, ""), String(body))).length +
    prose.join("").length * PROSE_SHRINKS_TO
  );
}

async function bakedSite({ posts, comments }) {
  const folder = scratchFolder();
  const page = (post) =>
    `<html lang="en">${new MarkdownIt().render(article(post))}<div data-postbag="posts/${post}"></div>`;
  for (let post = 0; post < posts; post++) {
    write(folder, `out/${post}.html`, page(post));
    write(folder, `posts/${post}.11tydata.json`, threadFile(post, posts, comments));
  }
  await node([CLI, "bake", "out"], folder);
  const names = readdirSync(join(folder, "out"), { recursive: true }).filter((name) =>
    /\.\w+$/.test(name),
  );
  const files = new Map(names.map((name) => [`/${name}`, readFileSync(join(folder, "out", name))]));
  return { files, perPage: sizeOf(files.get("/0.html")) - sizeOf(page(0)) };
}

async function month({ posts, perMonth }, { files, perPage }, views, share) {
  reset();
  site.files = new Map(files);
  const sizes = new Map();
  const size = (body) => sizes.get(body) ?? sizes.set(body, sizeOf(body)).get(body);
  const used = { runs: 0, requests: 0, bytes: views * perPage };
  const count = (body, times = 1) =>
    Object.assign(used, {
      requests: used.requests + times,
      bytes: used.bytes + times * (size(body) + HEADER_BYTES),
    });
  let seed = 1;
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  // A few posts get most of the views and the comments.
  const somePost = () => `posts/${Math.floor(random() ** 3 * posts)}`;

  async function comment() {
    await sendEvent({ path: somePost(), comment: `A sample, ${random()}` });
    const { text } = await call(
      "comment-approve",
      "/postbag/approve",
      new URLSearchParams({ id: waiting()[0], token: TOKEN }),
    );
    // Beside those two: a preview, five looks by its writer, and the moderation form.
    used.runs += 9;
    count(text, 10);
  }
  const events = [
    ...Array.from({ length: 720 }, (_, hour) => [hour * HOUR, async () => (used.runs++, upkeep())]),
    ...Array.from({ length: perMonth }, () => [random() * 720 * HOUR, comment]),
    ...Array.from({ length: views * share.reachesComments }, () => [
      random() * 720 * HOUR,
      async () => (await view(somePost())).forEach((body) => count(body)),
    ]),
  ];
  const [realNow, start] = [Date.now, Date.now()];
  let deploys = 0;
  for (const [at, happen] of events.sort(([a], [b]) => a - b)) {
    Date.now = () => Math.floor(start + at);
    await happen();
    if (github.deploys.length === deploys) continue;
    deploys++;
    site.files.set(
      "/postbag/build.json",
      JSON.stringify({ ...JSON.parse(files.get("/postbag/build.json")), before: Date.now() + 1 }),
    );
    api.cdn.entries.clear();
  }
  Date.now = realNow;
  for (const name of ["js", "css"])
    count(files.get(`/postbag/postbag.${name}`), views * share.newBrowser);
  for (const body of site.fetched) count(body);
  return [
    deploys * CREDITS.deploy,
    used.requests * CREDITS.request,
    used.bytes * CREDITS.byte,
    (used.runs + api.cdn.runs) * GB_SECONDS_A_RUN * CREDITS.gbSecond,
  ];
}

export async function bill() {
  console.log(
    "Credits a month: deploys, requests, bandwidth, compute; all but deploys (at most 50)",
  );
  for (const [name, kind] of Object.entries(SITES)) {
    const baked = await bakedSite(kind);
    const cases = [1000, 10_000, 100_000].map((views) => [views, SHARE]);
    if (name === "Large") {
      cases.push([100_000, { ...SHARE, newBrowser: 0.7 }]);
      cases.push([100_000, { newBrowser: 1, reachesComments: 1 }]);
    }
    for (const [views, share] of cases) {
      const [deploys, ...rest] = await month(kind, baked, views, share);
      const total = rest.reduce((sum, one) => sum + one);
      console.log(
        `${name} site, ${views} views${share === SHARE ? "" : ` ${JSON.stringify(share)}`}: ${deploys}, ${rest.map((one) => one.toFixed(1)).join(", ")}; ${total.toFixed(1)}`,
      );
    }
  }
}
