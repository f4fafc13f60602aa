import { load } from "js-yaml";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, Deployment, idIn, KITES, OWNER, times, TOKEN } from "../support/deployment.js";
import { LAYOUT, post } from "../support/sites/eleventy-site.js";
import { Folder, ROOT } from "../support/folders.js";
import { GitHub, GITHUB_TOKEN } from "../stand-ins/github.js";
import { serve } from "../support/http.js";
import { startLocal } from "../support/local-host.js";
import { linkIn, openMailbox } from "../stand-ins/mailbox.js";
import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { join } from "../support/networks.js";
import { storeContract } from "../support/store-contract.js";
import { freePort, installWrangler, startWorker } from "./support/wrangler.js";

const SLOW = 900_000;
let tools;
beforeAll(() => void (tools = installWrangler()), SLOW);
afterAll(() => tools.remove());

/** A site with the installed package and the files that init wrote, amid GitHub and a mail server with TLS. */
async function setUp(files, packages, flags, { secure, ...settings }) {
  const site = new Folder({ "package.json": { name: "sample-site" }, ...files });
  await site.must("npm", ["install", inject("tarball"), ...packages]);
  await site.must("npx", ["--no-install", "postbag", "init", "--yes", ...flags]);

  const keys = new Folder();
  await keys.must(
    "openssl",
    "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout key -out cert".split(
      " ",
    ),
  );
  const mailbox = await openMailbox({ key: keys.read("key"), cert: keys.read("cert"), secure });
  const github = new GitHub();
  const api = await serve(github.handle);
  onTestFinished(() => void [mailbox.close(), api.close()]);
  const secrets = {
    POSTBAG_TOKEN: TOKEN,
    POSTBAG_EMAIL: OWNER,
    POSTBAG_SMTP_URL: mailbox.url,
    POSTBAG_GITHUB_TOKEN: GITHUB_TOKEN,
    POSTBAG_GITHUB_REPO: "owner/blog",
    POSTBAG_GITHUB_API_URL: api.url,
    ...settings,
  };
  site.write({
    ".dev.vars": Object.entries(secrets)
      .map((pair) => `${pair.join("=")}\n`)
      .join(""),
  });
  return { site, github, mailbox, env: { NODE_EXTRA_CA_CERTS: `${keys.path}/cert` } };
}

test(
  "a site on Cloudflare: the loop, simultaneous approvals, a restart, the cron and a batch",
  { timeout: SLOW },
  async () => {
    const posts = times(30, (index) => [
      `posts/p${index}.md`,
      post(`Post ${index}`, "layout: post.njk"),
    ]);
    const files = {
      "_includes/post.njk": LAYOUT,
      "404.html": "Not here",
      ...Object.fromEntries(posts),
    };
    const { site, github, mailbox, env } = await setUp(
      files,
      ["@11ty/eleventy@3"],
      ["--host", "cloudflare"],
      { secure: true },
    );
    const port = await freePort();
    let worker = await startWorker(tools, site, port, env);
    const app = new Deployment({ github }, mailbox, worker.url);
    const send = (index, fields, ip = `192.0.2.${index}`) =>
      app.post(
        "/postbag/thanks/",
        { path: `posts/p${index}`, comment: `Sample ${Math.random()}`, ...fields },
        { "cf-connecting-ip": ip },
      );
    const cli = (...args) =>
      site.postbag([...args, "--site", worker.url, "--settings", ".dev.vars"], { env });
    const waiting = async () =>
      JSON.parse((await cli("list", "--json")).stdout).map(({ id }) => id);

    expect((await app.get("/posts/p0/")).body).toContain('action="/postbag/thanks/"');
    expect((await app.get("/postbag/desk", { "sec-fetch-mode": "navigate" })).body).toContain(
      "Postbag desk",
    );
    expect((await send(0)).headers.get("location")).toBe("/posts/p0/#postbag-sent");
    await expect.poll(() => app.mails).toMatchObject([{ secure: true }]);
    expect(linkIn(app.mails[0])).toBe(`${worker.url}/postbag/moderate?id=${idIn(app.mails[0])}`);
    await app.approve(idIn(app.mails[0]));
    expect((await app.get("/postbag/api/comments?path=posts/p0")).json().total).toBe(1);

    await send(0, { "bot-field": "x" });
    expect((await send(0, { comment: "x".repeat(300_000) })).status).toBe(413);
    const flood = await Promise.all(times(12, () => send(1)));
    expect(flood.map(({ status }) => status).sort()).toEqual([...times(10, () => 303), 429, 429]);
    const ids = await waiting();
    await Promise.all([...ids, ...ids].map((id) => app.approve(id)));
    expect(github.comments("posts/p1")).toHaveLength(10);

    mailbox.down = true;
    for (let index = 2; index < 30; index++) await send(index);
    await worker.kill();
    worker = await startWorker(tools, site, port, env);
    [mailbox.down, app.mails.length] = [false, 0];
    expect((await app.get("/cdn-cgi/handler/scheduled")).status).toBe(200);
    expect(app.mails.at(-1).subject).toMatch(/^Digest/);

    github.calls = [];
    expect((await app.decideAll("approve", await waiting())).body).toContain(
      "Go on with 16 comments",
    );
    expect(github.calls.length).toBeLessThan(30);
    expect(github.commits.at(-2).message).toMatch(/^\[skip ci\] Add/);
    expect(await cli("approve", ...(await waiting()))).toMatchObject({ code: 0 });
    expect(await waiting()).toEqual([]);

    expect(await cli("doctor", "--trial")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/✓ Form[^]*✓ Trial comment/),
    });
  },
);

test(
  "a site moves from Netlify to serve and on to Cloudflare, where its subscriber is mailed the reply that waited",
  { timeout: SLOW },
  async () => {
    const files = {
      "_includes/post.njk": LAYOUT,
      "posts/kites.md": post("Kites", "layout: post.njk"),
      "posts/soup.md": post("Soup", "layout: post.njk"),
    };
    const flags = ["--host", "cloudflare"];
    const { site, github, mailbox, env } = await setUp(files, ["@11ty/eleventy@3"], flags, {
      secure: true,
    });
    const [outside, withToken] = [new Folder(), { env: { POSTBAG_TOKEN: TOKEN } }];
    async function transfer(command, { url }) {
      const args = [command, `${outside.path}/backup`, "--site", url];
      expect(await site.postbag(args, withToken)).toMatchObject({ code: 0, stderr: "" });
    }

    const netlify = await deploy();
    const { id: parent } = await netlify.publish({ email: "reader@example.org", notify: "on" });
    await netlify.post(linkIn(netlify.mails.at(-1)), {});
    const waiting = await netlify.submit({ parent, comment: "The reply that waited" });
    await transfer("backup", netlify);
    const thread = netlify.github.files.get(KITES);
    await site.write({ [KITES]: thread }).commit();
    github.put(KITES, thread);
    const settings = {
      POSTBAG_TOKEN: TOKEN,
      POSTBAG_EMAIL: OWNER,
      POSTBAG_SMTP_URL: netlify.mailbox.url,
    };
    vi.unstubAllEnvs();

    const server = await startLocal(["serve", "--state", `${outside.path}/state`], {
      cwd: site.path,
      env: settings,
    });
    await transfer("restore", server);
    await transfer("backup", server);
    await server.kill();

    const worker = await startWorker(tools, site, await freePort(), env);
    await transfer("restore", worker);
    const app = new Deployment({ github }, mailbox, worker.url);
    expect((await app.get("/cdn-cgi/handler/scheduled")).status).toBe(200);
    expect((await app.approve(waiting)).status).toBe(200);
    const reply = {
      to: [{ address: "reader@example.org" }],
      text: expect.stringContaining("The reply that waited"),
    };
    await expect.poll(() => app.mails).toMatchObject([reply]);
    expect(github.published()).toHaveLength(2);
  },
);

test(
  "in Cloudflare's runtime, replies come from both networks, and go again",
  { timeout: SLOW },
  async () => {
    const networks = [await join(Mastodon), await join(Bluesky)];
    const settings = {
      ...Mastodon.settingsAt(networks[0].url),
      ...Bluesky.settingsAt(networks[1].url),
    };
    const { site, github, mailbox, env } = await setUp(
      { "_includes/post.njk": LAYOUT, "posts/kites.md": post("Kites", "layout: post.njk") },
      ["@11ty/eleventy@3"],
      ["--host", "cloudflare"],
      { secure: true, ...settings },
    );
    const worker = await startWorker(tools, site, await freePort(), env);
    const app = new Deployment({ github }, mailbox, worker.url);
    await app.desk();
    const replies = networks.map((network) => {
      const to = network.announce(`${app.url}/posts/kites/`);
      return network.write("ada", `Grüße from ${network.name} `, {
        to,
        link: "https://a.example/",
      });
    });
    await app.get("/cdn-cgi/handler/scheduled");
    for (const mail of app.mails) await app.approve(idIn(mail));
    expect(
      github
        .comments()
        .map(({ source }) => source)
        .sort(),
    ).toEqual(networks.map((network, index) => network.addressOf(replies[index])).sort());

    networks.forEach((network, index) => network.delete(replies[index]));
    await app.get("/cdn-cgi/handler/scheduled");
    expect(github.comments().map(({ deleted }) => deleted)).toEqual([true, true]);
  },
);

browserTest(
  "a Jekyll site as plain files under /repo/ takes a comment through the Worker",
  async (phone) => {
    let served = new Map();
    const pages = await serve((request) => {
      const path = new URL(request.url).pathname;
      const file =
        path.startsWith("/repo/") && served.get(path.slice(5).replace(/\/$/, "/index.html"));
      const type =
        { css: "text/css", js: "text/javascript" }[path.split(".").at(-1)] ?? "text/html";
      return request.method === "GET" && file
        ? new Response(file, { headers: { "content-type": type } })
        : new Response("", { status: 404 });
    });
    onTestFinished(pages.close);
    const port = await freePort();
    const endpoint = `http://127.0.0.1:${port}`;
    const files = {
      "_config.yml":
        "title: Sample\ntheme: minima\nbaseurl: /repo\npermalink: /:title/\nplugins: [jekyll-feed]\n",
      "_posts/2026-01-31-kites.md": post("Kites", "layout: post"),
    };
    const { site, github, mailbox, env } = await setUp(
      files,
      [],
      ["--host", "github-pages", "--endpoint", endpoint],
      { URL: `${pages.url}/repo`, POSTBAG_REQUIRE: "name" },
    );
    async function build() {
      await site.commit();
      await site.must("sh", ["-c", "jekyll build && npx --no-install postbag bake _site"]);
      return site.files("_site");
    }
    served = await build();
    await startWorker(tools, site, port, env);
    const address = `${pages.url}/repo/kites/`;

    const plain = await phone({ javaScriptEnabled: false });
    await plain.goto(address);
    await plain.getByLabel("Comment", { exact: true }).fill("With *no* script");
    await follow(plain, "Send comment");
    await plain.getByLabel("Name").fill("Sample reader");
    await follow(plain, "Send again");
    expect(plain.url()).toBe(`${address}#postbag-sent`);
    await expect.poll(() => mailbox.mails).toMatchObject([{ secure: true }]);
    await plain.goto(linkIn(mailbox.mails[0]));
    await plain.getByLabel("Token").fill(TOKEN);
    await follow(plain, "Approve");
    await inspect(plain, "pages-approved");
    expect(
      await plain.getByRole("link", { name: "See it on the post" }).getAttribute("href"),
    ).toContain(`${address}#comment-`);
    expect(github.commits).toMatchObject([
      {
        path: "_comments/kites.json",
        message: expect.not.stringContaining("skip"),
      },
    ]);

    const page = await phone();
    await page.goto(address);
    await page.getByText("With no script").waitFor();
    await page.getByLabel("Comment", { exact: true }).fill("With *the* script");
    await page.getByLabel("Name").fill("Sample reader");
    await page.getByRole("button", { name: "Preview" }).tap();
    await page.locator(".postbag-preview em").waitFor();
    await page.getByRole("button", { name: "Send comment" }).tap();
    await page.locator(".postbag-awaiting").waitFor();

    // Of the next build, only the file that says that the comment is built has come through.
    const [{ path, content, message }] = github.commits;
    await site.write({ [path]: content }).commit(message);
    served.set("/postbag/build.json", (await build()).get("/postbag/build.json"));
    await page.reload();
    await page.getByText("With no script").waitFor();

    const app = new Deployment({ github }, mailbox, endpoint);
    const { cookie } = await app.post("/postbag/desk", { token: TOKEN });
    const fromTheSite = { cookie, origin: pages.url };
    expect(
      (await app.get("/postbag/desk", fromTheSite)).headers.has("access-control-allow-origin"),
    ).toBe(false);
    expect(
      (await app.post("/postbag/reject", { id: idIn(mailbox.mails[0]) }, fromTheSite)).status,
    ).toBe(403);
    const astray = await app.post("/postbag/comment", {
      path: "//elsewhere.example",
      comment: "A",
      name: "B",
    });
    expect(astray.headers.get("location")).toBe(`${pages.url}/repo/`);
    const doctor = await site.postbag(["doctor", "--trial", "--settings", ".dev.vars"], { env });
    expect(doctor).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/✓ Form[^]*✓ Trial comment/),
    });
  },
  SLOW,
);

const STORE_WORKER = `import { DurableObject } from "cloudflare:workers";
import { sqlStore } from "${ROOT}src/hosts/worker/sql-store.ts";
export class Postbag extends DurableObject {
  call(name, args) { return sqlStore(this.ctx.storage.sql)[name](...args.map((one) => one ?? undefined)); }
}
export default {
  fetch: async (request, env) => Response.json({ value: await env.POSTBAG.getByName("site").call(...(await request.json())) }),
};`;

describe("the Durable Object", () =>
  storeContract(async () => {
    const site = new Folder({ "hugo.toml": "" });
    await site.postbag(["init", "--yes", "--host", "github-pages"]);
    const { url } = await startWorker(
      tools,
      site.write({ "postbag-worker.js": STORE_WORKER }),
      await freePort(),
    );
    const call =
      (name) =>
      async (...args) =>
        (await (await fetch(url, { method: "POST", body: JSON.stringify([name, args]) })).json())
          .value;
    return () =>
      Object.fromEntries(
        ["get", "set", "replace", "delete", "list"].map((name) => [name, call(name)]),
      );
  }));

test(
  "the workflow for each generator fits GitHub's schema, and bakes where it must",
  { timeout: SLOW },
  async () => {
    const linter = new Folder({ "package.json": {} });
    await linter.must("npm", ["install", "@action-validator/core", "@action-validator/cli"]);
    const sites = [
      { ".eleventy.js": "" },
      { "hugo.toml": "" },
      { "_config.yml": "" },
      { "_config.yml": "", Gemfile: "" },
      { "astro.config.mjs": "" },
      { "index.html": "" },
    ];
    for (const files of sites) {
      const site = new Folder(files);
      await site.postbag(["init", "--yes", "--host", "github-pages"]);
      await site.must(`${linter.path}/node_modules/.bin/action-validator`, [
        ".github/workflows/pages.yml",
      ]);
      const { steps } = load(site.read(".github/workflows/pages.yml")).jobs.deploy;
      expect(steps.some(({ run }) => run?.includes("postbag bake"))).toBe(
        !(".eleventy.js" in files),
      );
    }
  },
);
