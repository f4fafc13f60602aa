import { describe, expect, test, vi } from "vitest";
import { Folder, ROOT } from "../support/folders.js";
import { findingOn, ownServer } from "../support/own-server.js";
import { certificateIn, freePort, program, startForTest } from "./support/programs.js";

const PASSWORD = "sample/ntfy password";
const LOGIN = `postbag:${encodeURIComponent(PASSWORD)}@`;
const TOPIC = "a-sample-topic";

/** Real ntfy with TLS, where only the user `postbag` may use the topic. */
async function openNtfy(more = "") {
  const folder = new Folder();
  const { cert, key } = await certificateIn(folder, "ntfy.test");
  const [http, https] = [await freePort(), await freePort()];
  folder.write({
    "server.yml": [
      `listen-http: 127.0.0.1:${http}`,
      `listen-https: 127.0.0.1:${https}`,
      `cert-file: ${cert}`,
      `key-file: ${key}`,
      "auth-file: users.db",
      "auth-default-access: deny-all",
      more,
    ].join("\n"),
  });
  const env = { NTFY_CONFIG_FILE: "server.yml", NTFY_PASSWORD: PASSWORD, HOME: folder.path };
  await startForTest(https, program("ntfy"), ["serve"], { cwd: folder.path, env });
  const command = (...words) => folder.must(program("ntfy"), words, { env });
  await command("user", "add", "postbag");
  await command("access", "postbag", TOPIC, "read-write");
  return {
    cert,
    urlWith: (login, topic = TOPIC) => `https://${login}ntfy.test:${https}/${topic}`,
    newToken: async () =>
      /tk_\w+/.exec(
        (await folder.run(program("ntfy"), ["token", "add", "postbag"], { env })).output,
      )[0],
    async messages() {
      const headers = { authorization: `Basic ${btoa(`postbag:${PASSWORD}`)}` };
      const lines = await (
        await fetch(`http://127.0.0.1:${http}/${TOPIC}/json?poll=1`, { headers })
      ).text();
      return lines
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    },
  };
}

const serveWith = (url, cert) =>
  ownServer([], {
    POSTBAG_WEBHOOK_URL: url,
    NODE_EXTRA_CA_CERTS: cert,
    NODE_OPTIONS: `--import ${ROOT}test/real/support/loopback-names.js`,
  });

test.each([
  ["a password", () => LOGIN],
  ["an access token", async (ntfy) => `:${await ntfy.newToken()}@`],
])(
  "with %s, a long comment comes as a message, and a tap on it opens the form",
  async (_, loginFor) => {
    const ntfy = await openNtfy();
    const { host } = await serveWith(ntfy.urlWith(await loginFor(ntfy)), ntfy.cert);
    await host.comment("/kites.html", { name: "Zoë", comment: `Grüße ${"🪁".repeat(5000)}` });
    const message = await vi.waitUntil(async () => (await ntfy.messages())[0], 60_000);
    expect(message).toMatchObject({
      title: "Postbag",
      message: expect.stringContaining("Zoë:\n│ Grüße 🪁"),
    });
    expect(await (await fetch(message.click)).text()).toContain("New comment");
  },
);

describe("the checks name the cause and the remedy, and no secret, of", () => {
  test.each([
    ["a wrong password", ["postbag:wrong-password@"], /401.*user:password@/],
    ["a missing login", [""], /403.*user:password@/],
    ["a topic that is not the user's", [LOGIN, "another-topic"], /403.*may write/],
  ])("%s", async (_, url, advice) => {
    const ntfy = await openNtfy();
    const { host } = await serveWith(ntfy.urlWith(...url), ntfy.cert);
    const { tone, text } = await findingOn(host, "Webhook");
    expect(tone).toBe("bad");
    expect(text).toMatch(advice);
    expect(text).not.toMatch(/-topic|-password|ntfy password/);
  });

  test("a certificate of the server's own", async () => {
    const { host } = await serveWith((await openNtfy()).urlWith(LOGIN), "");
    expect((await findingOn(host, "Webhook")).text).toMatch(/certificate.*NODE_EXTRA_CA_CERTS/);
  });

  test("a daily limit that is used up", async () => {
    const ntfy = await openNtfy("visitor-message-daily-limit: 1");
    const { host } = await serveWith(ntfy.urlWith(LOGIN), ntfy.cert);
    expect((await findingOn(host, "Webhook")).tone).toBe("good");
    expect((await findingOn(host, "Webhook")).text).toMatch(
      /asks for a pause.*daily message quota/,
    );
  });
});
