import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { statSync } from "node:fs";
import { TOKEN } from "../support/environment.js";
import { serve } from "../support/http.js";
import { blobs, reset, run, site } from "./deployment.js";
import { CLI, node, scratchFolder, write } from "./measure.js";

const COMMENTS = 24_000;
const hashOf = (text) => createHash("sha256").update(text).digest("hex").slice(0, 32);

/** What stays of each comment: its submission, origin, ticket and log line. A reader writes three. */
function fillStore() {
  const post = { path: "pages/kites", title: "A sample post about kites", url: "/kites.html" };
  for (let index = 0; index < COMMENTS; index++) {
    const [id, reader, at] = [
      hashOf(`id ${index}`),
      hashOf(`reader ${index % (COMMENTS / 3)}`),
      Date.now() - index * 1e6,
    ];
    const commentId = id.slice(0, 10);
    const erased = { name: "", markdown: "", html: "", notify: false, notes: [], claims: [] };
    const decision = { kind: "moderator", at };
    const records = {
      [`submissions/${id}`]: {
        ...erased,
        id,
        status: "approved",
        sentAt: at,
        path: post.path,
        post,
        decision,
      },
      [`writers/${hashOf(commentId)}`]: { reader, submissions: [id] },
      [`tickets/${hashOf(id)}`]: { ids: [id], sentAt: at, words: id },
      [`readers/${reader}`]: { history: [[commentId, "approved"]] },
      [`log/${at}-${id}`]: {
        at,
        by: "The moderator",
        action: "approved",
        post,
        commentId,
        submission: id,
        isPublic: false,
      },
    };
    for (const [key, value] of Object.entries(records)) blobs.put(key, JSON.stringify(value));
  }
}

/** The desk's function at an address of its own. `worst` has its longest request and its largest body. */
async function deskOnNetlify() {
  const desk = await serve(async (request) => {
    const { pathname } = new URL(request.url);
    if (pathname.endsWith(".json"))
      return new Response(site.files.get(pathname) ?? null, {
        status: site.files.has(pathname) ? 200 : 404,
      });
    const start = performance.now();
    const body = await (await run("comment-desk", request)).text();
    const size = Math.max(Buffer.byteLength(body), Number(request.headers.get("content-length")));
    desk.worst = {
      ms: Math.max(desk.worst.ms, performance.now() - start),
      bytes: Math.max(desk.worst.bytes, size),
    };
    return new Response(body);
  });
  return desk;
}

async function ownServer() {
  const cwd = scratchFolder();
  write(cwd, "pages/kites.html", "<title>Kites</title><div data-postbag></div>");
  await once(spawn("git", ["init", "--quiet"], { cwd }), "exit");
  const flags = [
    "--build",
    `node ${CLI} bake out --from pages`,
    "--output",
    "out",
    "--state",
    scratchFolder(),
  ];
  const child = spawn(process.execPath, [CLI, "serve", ...flags], {
    cwd,
    env: { ...process.env, PORT: "0", URL: "" },
  });
  let output = "";
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    const url = /Site +(\S+)\//.exec((output += chunk))?.[1];
    if (url) return { url, close: () => child.kill() };
  }
  throw new Error(`serve did not start: ${output}`);
}

export async function backup() {
  reset({ POSTBAG_TOKEN: TOKEN }, ["pages/kites"]);
  fillStore();
  const [count, file] = [blobs.entries.size, `${scratchFolder()}/backup`];
  const desk = await deskOnNetlify();
  async function transfer(command, host, place) {
    desk.worst = { ms: 0, bytes: 0 };
    const { ms, mb, stdout } = await node([CLI, command, file, "--site", host.url]);
    const moved = Number(/[\d,]+/.exec(stdout)[0].replaceAll(",", ""));
    if (moved < count) throw new Error(`Of ${count} records: ${stdout}`);
    const { ms: longest, bytes } = desk.worst;
    const limits = bytes
      ? `; longest request ${(longest / 1000).toFixed(1)} s (at most 60), largest body ${(bytes / 1e6).toFixed(1)} MB (at most 6)`
      : "";
    console.log(
      `${command} ${place}, ${moved} records: ${(ms / 1000).toFixed(0)} s, ${mb.toFixed(0)} MB${limits}`,
    );
  }
  blobs.latency = 30;
  await transfer("backup", desk, "from Netlify, 30 ms a Blobs call");
  console.log(`Its file: ${(statSync(file).size / 1e6).toFixed(0)} MB`);
  blobs.entries.clear();
  await transfer("restore", desk, "to Netlify, 30 ms a Blobs call");
  const server = await ownServer();
  await transfer("restore", server, "to serve");
  await transfer("backup", server, "from serve");
  server.close();
}
