import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { times } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { TOKEN } from "../support/environment.js";
import { Folder, ROOT } from "../support/folders.js";
import { ownServer } from "../support/own-server.js";
import { certificateIn, freePort, program, startForTest } from "./support/programs.js";

/* `postbag serve` behind each proxy, with the manual's configuration. Only addresses and files are put in. */

function fromManual(language) {
  const manual = readFileSync(`${ROOT}/docs/self-hosting.md`, "utf8");
  return new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(manual)[1];
}

const PROXIES = {
  nginx({ folder, port, upstream, cert, key }) {
    const server = fromManual("nginx")
      .replace("listen 443", `listen 127.0.0.1:${port}`)
      .replace(/\S+fullchain.pem/, cert)
      .replace(/\S+privkey.pem/, key)
      .replace("127.0.0.1:8080", upstream);
    const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
      (kind) => `${kind}_temp_path ${kind};`,
    );
    const top = "daemon off; master_process off; pid nginx.pid; events {}";
    folder.write({
      "nginx.conf": `${top} http { access_log off; ${temporary.join(" ")} ${server} }`,
    });
    return [program("nginx"), ["-e", "stderr", "-p", folder.path, "-c", "nginx.conf"]];
  },
  Caddy({ folder, port, upstream, cert, key }) {
    const site = fromManual("caddyfile")
      .replace("example.org", `https://127.0.0.1:${port}`)
      .replace("127.0.0.1:8080", upstream);
    const offline = "{\nadmin off\nauto_https off\ndefault_bind 127.0.0.1\nocsp_stapling off\n}";
    folder.write({ Caddyfile: `${offline}\n${site}tls ${cert} ${key}\n` });
    return [program("caddy"), ["run", "--config", "Caddyfile"]];
  },
};

async function behind(proxy, flags = []) {
  const [folder, port] = [new Folder(), await freePort()];
  const { cert, key } = await certificateIn(folder);
  const [url, upstreamPort] = [`https://127.0.0.1:${port}`, await freePort()];
  const server = await ownServer(flags, { URL: url, PORT: String(upstreamPort) });
  const command = PROXIES[proxy]({
    folder,
    port,
    cert,
    key,
    upstream: `127.0.0.1:${upstreamPort}`,
  });
  await startForTest(port, ...command, { cwd: folder.path, env: { HOME: folder.path } });

  /** Sends a request to the proxy, from the address `from`. With `fields`, it is a form. */
  async function ask(path, { fields, from = "127.0.0.1", headers } = {}) {
    const form = fields && { "content-type": "application/x-www-form-urlencoded", origin: url };
    const options = {
      ca: readFileSync(cert),
      localAddress: from,
      agent: false,
      method: fields ? "POST" : "GET",
    };
    const sent = request(new URL(path, url), { ...options, headers: { ...form, ...headers } });
    const [response] = await once(
      sent.end(fields && String(new URLSearchParams(fields))),
      "response",
    );
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  const path = dom((await ask("/kites.html")).body).querySelector("[name=path]").value;
  const comment = (words, options) =>
    ask("/postbag/thanks/", { fields: { path, comment: words }, ...options });
  return { ...server, url, cert, ask, comment };
}

describe.each(Object.keys(PROXIES))("behind %s", (proxy) => {
  test("a comment goes from the form, by the mailed link, into the page", async () => {
    const { url, mails, ask, comment } = await behind(proxy);
    expect((await comment("A *sample*")).headers.location).toBe("/kites.html#postbag-sent");
    await expect.poll(() => mails).toHaveLength(1);
    const link = new URL(linkIn(mails[0]));
    expect(link.origin).toBe(url);
    const fields = { id: link.searchParams.get("id"), token: TOKEN };
    const { headers } = await ask("/postbag/approve?via=page", {
      fields,
      headers: { accept: "text/html" },
    });
    expect(headers["set-cookie"]).toEqual([expect.stringContaining("Secure")]);
    expect((await ask(headers.location)).body).toContain("<h1>Published</h1>");
    await expect.poll(async () => (await ask("/kites.html")).body).toContain("A <em>sample</em>");
  });

  test("each sender has a limit of their own, which a made-up header does not escape", async () => {
    const { comment } = await behind(proxy, ["--limit", "1"]);
    await comment("First", { from: "127.0.0.2" });
    const forged = { from: "127.0.0.2", headers: { "x-forwarded-for": "203.0.113.9" } };
    expect((await comment("Second", forged)).status).toBe(429);
    expect((await comment("Another's", { from: "127.0.0.3" })).status).toBe(303);
  });

  test("every body from 300 KB to 4 MB gets Postbag's own page", async () => {
    const { comment } = await behind(proxy);
    // Whether a proxy is cut off is a matter of timing, and many at once make it likely.
    const sizes = [
      ...times(30, (index) => 300_000 + 20_000 * index),
      ...times(30, () => 4_000_000),
    ];
    for (const { status, body } of await Promise.all(
      sizes.map((size) => comment("a".repeat(size))),
    )) {
      expect(status).toBe(413);
      expect(body).toContain("Your comment was not sent");
    }
  });

  test("a large request that is refused unread gets Postbag's own answer too", async () => {
    const { ask } = await behind(proxy);
    const restore = () =>
      ask("/postbag/desk/api/restore", { fields: { a: "a".repeat(4_000_000) } });
    const answers = await Promise.all(times(30, restore));
    expect(answers.map(({ status }) => status)).toEqual(times(30, () => 401));
  });
});
