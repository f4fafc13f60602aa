import { Blobs } from "../stand-ins/blobs.js";
import { Cdn } from "../stand-ins/cdn.js";
import { environmentFor } from "../support/environment.js";
import { GitHub } from "../stand-ins/github.js";
import { serve } from "../support/http.js";
import { openMailbox } from "../stand-ins/mailbox.js";
import { NetlifyApi } from "../stand-ins/netlify-api.js";
import { timed } from "./measure.js";

/* The built functions, amid stand-ins that share their process and are reached over HTTP. */

export const [github, blobs, api] = [new GitHub(), new Blobs(), new NetlifyApi()];
export const mailbox = await openMailbox();
/** `fetched` has what the functions have read of it. */
export const site = { files: new Map(), fetched: [] };

function answerAsSite({ url }) {
  const file = site.files.get(new URL(url).pathname);
  site.fetched.push(file ?? "");
  return file ? new Response(file) : new Response(null, { status: 404 });
}

export const urls = { smtp: mailbox.url };
for (const [name, handle] of Object.entries({
  site: answerAsSite,
  github: github.handle,
  blobs: blobs.handle,
  api: api.handle,
})) {
  urls[name] = (await serve(handle)).url;
}

export function reset(settings, paths = ["posts/kites"]) {
  for (const name of Object.keys(process.env))
    if (name.startsWith("POSTBAG_")) delete process.env[name];
  Object.assign(process.env, environmentFor(urls), settings);
  const posts = Object.fromEntries(paths.map((path) => [path, { title: path, url: `/${path}/` }]));
  Object.assign(site, {
    files: new Map([["/postbag/posts.json", JSON.stringify({ posts })]]),
    fetched: [],
  });
  Object.assign(github, { files: new Map(), commits: [], latency: 0 });
  Object.assign(blobs, { entries: new Map(), latency: 0 });
  Object.assign(api, { submissions: [], cdn: new Cdn(), latency: 0 });
  mailbox.mails.length = 0;
}

export async function run(name, request, later = []) {
  const { default: handler } = await import(`postbag/functions/${name}`);
  const response = await handler(request, { waitUntil: (work) => later.push(work) });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Times a POST up to its reply. What it leaves for after the reply is waited for, untimed. */
export async function call(name, path, body) {
  const later = [];
  let text;
  const time = await timed(async () => {
    text = await (
      await run(name, new Request(urls.site + path, { method: "POST", body }), later)
    ).text();
  });
  await Promise.all(later);
  return { ...time, text };
}

export const sendEvent = (data) =>
  call("submission-created", "/", JSON.stringify({ payload: { form_name: "comments", data } }));
export const upkeep = () => call("comment-upkeep", "/", "{}");
export const waiting = () => blobs.keys("queue/waiting/").map((key) => key.slice(-32));

/** What the script does once the comments come near. Gives the replies' bodies. */
export async function view(path) {
  const ask = async (query) => {
    const request = new Request(`${urls.site}/postbag/api/thread${query}`);
    return (await api.cdn.answer(request, () => run("comment-api", request))).text();
  };
  const changes = await ask("");
  const version = JSON.parse(changes).changed[path];
  return version ? [changes, await ask(`?path=${path}&v=${version}`)] : [changes];
}
