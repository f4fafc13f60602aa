import { zipFunctions } from "@netlify/zip-it-and-ship-it";
import { Octokit } from "@octokit/rest";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { TOKEN } from "../support/environment.js";
import { GITHUB_TOKEN } from "../stand-ins/github.js";
import { blobs, call, github, mailbox, reset, urls } from "./deployment.js";
import { medians, node, report, ROOT, scratchFolder, timed, write } from "./measure.js";
import { threadFile } from "./samples.js";

const FILE = "posts/kites.11tydata.json";
const UNLIMITED = { POSTBAG_MAILS_PER_HOUR: "100000", POSTBAG_DEPLOYS_PER_MONTH: "unlimited" };

let sent = 0;
const event = () =>
  JSON.stringify({
    payload: {
      form_name: "comments",
      data: { path: "posts/kites", comment: `Sample *${++sent}*` },
    },
  });

async function submit() {
  await call("submission-created", "/", event());
  return /id=(\w+)/.exec(mailbox.mails.at(-1).text)[1];
}

async function approveInto(thread) {
  const id = await submit();
  github.files.set(FILE, Buffer.from(thread));
  github.calls = [];
  github.commits = [];
  return call("comment-approve", "/postbag/approve", new URLSearchParams({ id, token: TOKEN }));
}

export async function approval() {
  reset(UNLIMITED);
  const thread = threadFile(0, 1, 14);
  const octokit = new Octokit({ auth: GITHUB_TOKEN, baseUrl: urls.github });
  const target = { owner: "owner", repo: "blog", path: FILE };
  async function bare() {
    const { data } = await octokit.repos.getContent(target);
    await octokit.repos.createOrUpdateFileContents({
      ...target,
      sha: data.sha,
      content: data.content,
      message: "Bare",
    });
  }
  github.put(FILE, thread);
  github.latency = 150;
  for (const latency of [0, 30]) {
    blobs.latency = latency;
    const [baseline, ours] = await medians(21, [() => timed(bare), () => approveInto(thread)]);
    report(
      `Approval, ${github.calls.length} GitHub calls, ${latency} ms a Blobs call`,
      ours.ms,
      baseline.ms,
      !latency && 1.15,
    );
  }
  github.latency = blobs.latency = 0;
  const threads = [500, 5000].map((size) => threadFile(0, 1, size));
  const [small, large] = await medians(
    11,
    threads.map((one) => () => approveInto(one)),
  );
  report("Approving into a thread of 5,000, against 500", large.ms, small.ms, 12);
}

export async function coldStart() {
  reset(UNLIMITED);
  const folder = scratchFolder();
  write(
    folder,
    "source/bare.mts",
    `export default () => fetch("${urls.site}/postbag/posts.json");`,
  );
  await zipFunctions(join(folder, "source"), folder, { archiveFormat: "none", basePath: folder });
  await zipFunctions(join(ROOT, "netlify/functions"), folder, {
    archiveFormat: "none",
    basePath: ROOT,
  });
  github.put(FILE, threadFile(0, 1, 14));

  async function start(name, path, body) {
    const file = readdirSync(join(folder, name), { recursive: true }).find((one) =>
      one.endsWith(`${name}.mjs`),
    );
    const init = body && {
      method: "POST",
      body,
      headers: { "content-type": "application/x-www-form-urlencoded" },
    };
    const script = `const { default: run } = await import("./${name}/${file}");
      const response = await run(new Request("${urls.site}${path}", ${JSON.stringify(init)}), { waitUntil() {} });
      await response.text();
      process.exit(response.status < 500 ? 0 : 1);`;
    return node(["--input-type=module", "--eval", script], folder);
  }
  const decide = (verb) => async () =>
    start(`comment-${verb}`, `/postbag/${verb}`, `id=${await submit()}&token=${TOKEN}`);
  const id = await submit();
  const functions = {
    "comment-moderate": () => start("comment-moderate", `/postbag/moderate?id=${id}`),
    "comment-approve": decide("approve"),
    "comment-reject": decide("reject"),
    "submission-created": () => start("submission-created", "/", event()),
    "comment-api": () => start("comment-api", "/postbag/api/comments?path=posts/kites"),
    "comment-preview": () => start("comment-preview", "/postbag/api/preview", "comment=Sample"),
    "comment-notify": () => start("comment-notify", "/postbag/subscribe?id=x"),
    "comment-desk": () => start("comment-desk", "/postbag/desk"),
    "comment-upkeep": () => start("comment-upkeep", "/", "{}"),
  };
  const [baseline, ...ours] = await medians(15, [
    () => start("bare", "/"),
    ...Object.values(functions),
  ]);
  Object.keys(functions).forEach((name, index) =>
    report(`Cold start of ${name}`, ours[index].ms, baseline.ms, index === 0 && 1.5),
  );
}
