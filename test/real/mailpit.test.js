import { describe, expect, test, vi } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { OWNER } from "../support/environment.js";
import { approve, findingOn, ownServer } from "../support/own-server.js";
import { openMailpit } from "./support/mailpit.js";

const [STARTTLS, TLS] = ["--smtp-require-starttls", "--smtp-require-tls"];

const serveWith = (url, cert) =>
  ownServer([], { POSTBAG_SMTP_URL: url, NODE_EXTRA_CA_CERTS: cert });

test.each([
  ["STARTTLS", STARTTLS, "smtp"],
  ["TLS", TLS, "smtps"],
])("with %s and a login, the moderator and then the reader are mailed", async (_, flag, scheme) => {
  const mailpit = await openMailpit(flag);
  const { host } = await serveWith(mailpit.urlWith(scheme), mailpit.cert);
  const comment = "Grüße 🪁\n.\nA line after a lone dot";
  await host.comment("/kites.html", {
    name: "Zoë",
    email: "reader@example.org",
    notify: "on",
    comment,
  });
  const mail = await vi.waitUntil(async () => (await mailpit.mails())[0], 60_000);
  expect(mail).toMatchObject({
    from: { name: "Postbag" },
    to: [{ address: OWNER }],
    subject: "Comment from Zoë on “Kites”",
  });
  expect(mail.text).toContain(comment);

  await approve(host, new URL(linkIn(mail)).searchParams.get("id"));
  await expect
    .poll(async () => (await mailpit.mails())[1]?.to)
    .toMatchObject([{ address: "reader@example.org" }]);
});

describe("the checks name the cause and the remedy of", () => {
  test.each([
    [
      "a wrong password",
      [STARTTLS],
      ["smtp", "postbag:wrong-password@"],
      /refused the login.*535.*app password/,
    ],
    ["a missing login", [STARTTLS], ["smtp", ""], /without a login.*530.*user:password@/],
    [
      "smtps:// on a port with STARTTLS",
      [STARTTLS],
      ["smtps"],
      /does not begin with TLS.*use smtp:\/\//,
    ],
    ["smtp:// on a port with TLS", [TLS], ["smtp"], /did not answer in time.*use smtps:\/\//],
    [
      "a refused recipient",
      ["--smtp-allowed-recipients", "^nobody@"],
      ["smtp"],
      /refused the address owner@example.org.*550.*POSTBAG_EMAIL/,
    ],
    [
      "a refused sender",
      ["--enable-chaos", "--chaos-triggers", "sender:553:100"],
      ["smtp"],
      /refused the sender.*553.*POSTBAG_FROM/,
    ],
    [
      "a refusal for now",
      ["--enable-chaos", "--chaos-triggers", "recipient:451:100"],
      ["smtp"],
      /refused for now.*451/,
    ],
  ])("%s", async (_, flags, url, advice) => {
    const mailpit = await openMailpit(...flags);
    const { host } = await serveWith(mailpit.urlWith(...url), mailpit.cert);
    expect(await findingOn(host, "Mail")).toMatchObject({
      tone: "bad",
      text: expect.stringMatching(advice),
    });
    expect(await mailpit.mails()).toEqual([]);
  });

  test("a certificate of the server's own, and that remedy works", async () => {
    const mailpit = await openMailpit(STARTTLS);
    const { host } = await serveWith(mailpit.urlWith("smtp"), "");
    const [, addition] = /add (\S+) to POSTBAG_SMTP_URL/.exec((await findingOn(host, "Mail")).text);
    const mended = await serveWith(mailpit.urlWith("smtp") + addition, "");
    expect((await findingOn(mended.host, "Mail")).tone).toBe("good");
    expect(await mailpit.mails()).toHaveLength(1);
  });
});
