import { createHash } from "node:crypto";
import { TOKEN } from "../support/environment.js";
import { NETLIFY_TOKEN } from "../stand-ins/netlify-api.js";
import {
  api,
  blobs,
  call,
  github,
  mailbox,
  reset,
  run,
  sendEvent,
  upkeep,
  urls,
  view,
  waiting,
} from "./deployment.js";
import { medians, report, timed } from "./measure.js";

const pathsOf = (count) => Array.from({ length: count }, (_, index) => `posts/${index}`);
const onDesk = (page, fields) =>
  call("comment-desk", `/postbag/desk/${page}`, new URLSearchParams([["token", TOKEN], ...fields]));

async function storeCalls(work) {
  blobs.calls = [];
  await work();
  return blobs.calls.length;
}

/** From the tap on Approve until a page load behind the CDN shows the comment. */
export async function freshness() {
  reset({ POSTBAG_MAILS_PER_HOUR: "0" });
  [github.latency, blobs.latency] = [150, 30];
  let round = 0;
  const [{ ms }] = await medians(11, [
    async () => {
      const comment = `Sample ${++round}.`;
      await sendEvent({ path: "posts/kites", comment });
      await view("posts/kites");
      for (const entry of api.cdn.entries.values()) entry.until = Infinity;
      const body = new URLSearchParams({ id: waiting()[0], token: TOKEN });
      const later = [];
      const time = await timed(async () => {
        await run(
          "comment-approve",
          new Request(`${urls.site}/postbag/approve`, { method: "POST", body }),
          later,
        );
        while (!(await view("posts/kites")).join().includes(comment))
          await new Promise(setImmediate);
      });
      await Promise.all(later);
      return time;
    },
  ]);
  report("From the tap to a page that shows it, against a second", ms, 1000, 1);
}

async function age(posts) {
  reset({}, pathsOf(posts));
  for (const path of pathsOf(posts))
    blobs.put(
      `changes/${createHash("sha256").update(path).digest("hex").slice(0, 16)}`,
      '{"changes":[]}',
    );
  const once = await storeCalls(upkeep);
  const signedIn = await (
    await import("postbag/functions/comment-desk")
  ).default(
    new Request(`${urls.site}/postbag/desk`, {
      method: "POST",
      body: new URLSearchParams({ token: TOKEN }),
    }),
  );
  const search = new Request(`${urls.site}/postbag/desk/published?q=kite`, {
    headers: { cookie: signedIn.headers.get("set-cookie") },
  });
  const [idle, searching] = [
    await storeCalls(upkeep),
    await storeCalls(() => run("comment-desk", search)),
  ];
  console.log(
    `${posts} posts have had a comment: ${idle} store calls an idle run (at most 30), ${searching} a search, ${once} once to read an older store in`,
  );
}

async function flood(size) {
  reset({ POSTBAG_NETLIFY_TOKEN: NETLIFY_TOKEN });
  blobs.latency = 30;
  const created_at = new Date().toISOString();
  const form = (comment, id) => ({
    id,
    form_name: "comments",
    created_at,
    data: { path: "posts/kites", comment },
  });
  api.submissions = Array.from({ length: size }, (_, index) =>
    form(`Buy pills ${index}`, `form${index}`),
  );
  let runs = 0;
  for (; waiting().length < size; runs++) await upkeep();
  console.log(`${size} events never came: all are on the desk after ${runs} hourly runs`);

  delete process.env.POSTBAG_NETLIFY_TOKEN;
  process.env.POSTBAG_MAILS_PER_HOUR = "0";
  await sendEvent({ path: "posts/kites", comment: "A real sample" });
  let taps = 0;
  const calls = await storeCalls(async () => {
    for (; waiting().length > 1; taps++) await onDesk("clear", [["word", "pills"]]);
  });
  process.env.POSTBAG_MAILS_PER_HOUR = "1000";
  for (runs = 0; !mailbox.mails.some(({ text }) => text.includes("A real sample")); runs++)
    await upkeep();
  console.log(
    `${size} spam: rejected with ${taps} taps and ${calls} store calls; the real comment is mailed by run ${runs}`,
  );
}

async function batch(posts) {
  reset({ POSTBAG_MAILS_PER_HOUR: "0" }, pathsOf(posts));
  for (const path of pathsOf(posts)) await sendEvent({ path, comment: "A sample" });
  [github.latency, blobs.latency] = [150, 30];
  const { ms, text } = await onDesk("decide", [
    ["action", "approve"],
    ...waiting().map((id) => ["id", id]),
  ]);
  console.log(
    `A batch on ${posts} posts: ${/\d+ comments approved/.exec(text)} in ${(ms / 1000).toFixed(1)} s, as ${github.commits.length} commits`,
  );
}

export async function floods() {
  for (const [measure, usual] of [
    [age, 170],
    [flood, 500],
    [batch, 20],
  ]) {
    for (const size of [usual, 10 * usual]) await measure(size);
  }
}
