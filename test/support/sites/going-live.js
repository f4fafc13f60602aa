import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";
import { onTestFailed, onTestFinished, vi } from "vitest";
import { GITHUB_TOKEN } from "../../stand-ins/github.js";
import { ACCOUNT_TOKEN, NetlifyAccount } from "../../stand-ins/netlify-account.js";
import { Cdn } from "../../stand-ins/cdn.js";
import { Wrangler } from "../../stand-ins/wrangler.js";
import { postPage } from "./built-blog.js";
import { deploy, OWNER, setEnvironment } from "../deployment.js";
import { CLI, Folder, ROOT } from "../folders.js";
import { serve, StandIn } from "../http.js";
import { workerOn } from "../other-hosts.js";

export const PASSWORD = "sample/smtp password";
const UNSET = ["TOKEN", "EMAIL", "SMTP_URL", "GITHUB_TOKEN", "GITHUB_REPO"].map((name) => [
  `POSTBAG_${name}`,
  undefined,
]);

async function listen(handle) {
  const server = await serve(handle);
  onTestFinished(server.close);
  return server.url;
}

/** An owner who has run `init`, with a checkout of owner/blog, a mail account and nothing deployed. */
class Owner {
  /** Whatever the command sends to an https address. */
  outside = Object.assign(new StandIn(), { answer: () => new Response("", { status: 404 }) });
  mx = {};
  /** What the command needs to find the stand-ins. */
  env = { POSTBAG_GITHUB_API_URL: process.env.POSTBAG_GITHUB_API_URL };

  constructor(app) {
    this.app = app;
    app.site.files.clear();
    setEnvironment(Object.fromEntries(UNSET));
  }

  /** `remote` has the addresses of a real server, to use in place of GitHub. */
  async init(host, files, remote) {
    this.site = new Folder({
      "index.html": "<h1>Sample</h1>",
      "posts/kites/index.html": postPage("Kites"),
      ...files,
    });
    this.web = await listen(this.outside.handle);
    // The deployed site runs in this process, and must stay on loopback too.
    const realFetch = fetch;
    vi.stubGlobal("fetch", (address, options) =>
      realFetch(String(address).replace(/^https:\/\//, `${this.web}/`), options),
    );
    const bare = new Folder();
    await bare.git("init", "--quiet", "--bare");
    this.pushUrl = remote?.pushUrl ?? bare.path;
    await this.site.commit();
    await this.site.git("remote", "add", "origin", remote?.url ?? "git@github.com:owner/blog.git");
    await this.site.git("remote", "set-url", "--push", "origin", this.pushUrl);
    await this.site.git("push", "--quiet", "origin", "main");
    await this.site.must(process.execPath, [
      CLI,
      "init",
      "--yes",
      ...(host ? ["--host", host] : []),
    ]);
    return this;
  }

  /** All the settings that `--yes` needs. */
  get settings() {
    return {
      POSTBAG_GITHUB_TOKEN: GITHUB_TOKEN,
      POSTBAG_EMAIL: OWNER,
      POSTBAG_SMTP_URL: this.app.mailbox.url,
    };
  }

  async push() {
    await this.site.commit();
    await this.site.git("push", "--quiet", "origin", "main");
    return (await this.site.git("rev-parse", "HEAD")).trim();
  }

  /** What a host makes of the commit that was pushed. */
  async buildPushed() {
    const checkout = new Folder();
    await checkout.git("clone", "--quiet", "--branch", "main", this.pushUrl, ".");
    await checkout.postbag(["bake", "_site", "--from", "."], { env: { URL: "" } });
    return checkout.files("_site");
  }

  /** The deployed site's mail goes to the same mailbox, whichever server its address names. */
  onLoopback(settings) {
    const { POSTBAG_SMTP_URL: given } = settings;
    const server = new URL(this.app.mailbox.url).host;
    return {
      ...settings,
      ...(given && { POSTBAG_SMTP_URL: given.replace(/^smtps?(.*@).*/, `smtp$1${server}`) }),
    };
  }

  /**
   * Each of `answers` is the pattern of a question, and what to type or a function that gives it.
   * The input ends after the last. With `terminal`, the command has one.
   */
  async connect({ flags = [], env, answers = [], terminal } = {}) {
    const words = [
      process.execPath,
      "--import",
      `${ROOT}test/support/detours.js`,
      CLI,
      "connect",
      ...flags,
    ];
    const [command, ...args] = terminal
      ? ["script", "-qec", `stty cols 100; ${words.join(" ")}`, "/dev/null"]
      : words;
    const smtpPort = new URL(this.app.mailbox.url).port;
    const DETOURS = JSON.stringify({ web: this.web, smtpPort, mx: this.mx });
    const child = spawn(command, args, {
      cwd: this.site.path,
      env: { PATH: process.env.PATH, TERM: "xterm", DETOURS, ...this.env, ...env },
    });
    onTestFinished(() => child.kill("SIGKILL"));
    let hasEnded = false;
    const closed = once(child, "close").finally(() => (hasEnded = true));
    let printed = "";
    onTestFailed(() => process.stderr.write(printed));
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (chunk) => child.emit("said", (printed += chunk)));
    const output = (from = 0) => stripVTControlCharacters(printed.slice(from));

    let [asked, seen] = [0, 0];
    for (const [question, answer] of answers) {
      while (!question.test(output(seen)) && !hasEnded)
        await Promise.race([once(child, "said"), closed]);
      if (!question.test(output(seen))) break;
      const typed = typeof answer === "function" ? await answer(output()) : answer;
      seen = printed.length;
      if (typed === undefined) continue;
      asked++;
      child.stdin.write(typed + (terminal ? "\r" : "\n"));
    }
    if (!terminal) child.stdin.on("error", () => {}).end();
    const [code] = await closed;
    return { code, asked, output: output() };
  }

  /** With `--yes`. */
  connectWith(env, ...flags) {
    return this.connect({ flags: ["--yes", ...flags], env });
  }
}

export async function ownerOnNetlify({ isPushed = true, files } = {}) {
  const app = await deploy();
  app.api.cdn = new Cdn();
  const owner = await new Owner(app).init("netlify", files);
  owner.netlify = new NetlifyAccount(app.url, async (environment, detectsForms) => {
    setEnvironment(owner.onLoopback(environment));
    const built = [...(await owner.buildPushed())];
    const processed = (bytes) =>
      detectsForms ? String(bytes).replace('data-netlify="true"', "") : bytes;
    app.site.files = new Map(built.map(([name, bytes]) => [name, processed(bytes)]));
    app.site.detectsForms = detectsForms;
  });
  owner.env.POSTBAG_NETLIFY_API_URL = `${await listen(owner.netlify.handle)}/api/v1`;
  owner.all = { ...owner.settings, NETLIFY_AUTH_TOKEN: ACCOUNT_TOKEN };
  if (isPushed) await owner.push();
  return owner;
}

/** `app.url` is the site's address, unless the Worker serves the site. */
export async function ownerWithWorker(host, files, remote) {
  const app = await deploy();
  const owner = await new Owner(app).init(host, files, remote);
  const { vars } = owner.site.json("wrangler.jsonc");
  const ASSETS = { fetch: (address) => fetch(app.url + new URL(address.url ?? address).pathname) };
  const worker = workerOn(() => ({
    ...vars,
    ...(host === "cloudflare" && { ASSETS }),
    ...owner.onLoopback(owner.wrangler.secrets),
  }));
  owner.worker = worker;
  owner.wrangler = new Wrangler(await listen(worker.fetch));
  owner.wrangler.installIn(owner.site, await listen(owner.wrangler.handle));
  if (host === "cloudflare") {
    owner.wrangler.onDeploy = async () => {
      await owner.site.postbag(["bake", "_site", "--from", "."], { env: { URL: "" } });
      app.site.files = owner.site.files("_site");
    };
  } else owner.env.URL = app.url;
  owner.pushAndDeploy = async () => {
    await owner.push();
    app.site.files = await owner.buildPushed();
  };
  return owner;
}

export const tokenIn = (output) => /password manager:\W+([\da-f]{32})/.exec(output)?.[1];
