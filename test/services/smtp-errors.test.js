import { expect, onTestFinished, test } from "vitest";
import { openMailbox } from "../stand-ins/mailbox.js";
import { deploy, TOKEN } from "../support/deployment.js";
import { Folder } from "../support/folders.js";

/** A mail server with a certificate that it has signed itself. */
async function withOwnCertificate(options) {
  const keys = new Folder();
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert";
  await keys.must("openssl", request.split(" "));
  return open({ key: keys.read("key"), cert: keys.read("cert"), ...options });
}

async function open(tls, options) {
  const mailbox = await openMailbox(tls, options);
  onTestFinished(mailbox.close);
  return mailbox;
}

async function checkOf(smtpUrl, query = "") {
  const app = await deploy({ POSTBAG_SMTP_URL: smtpUrl });
  const headers = { authorization: `Bearer ${TOKEN}` };
  const { findings } = (await app.post(`/postbag/desk/api/checks${query}`, {}, headers)).json();
  return findings.find(({ check }) => check === "Mail");
}

const failure = (pattern) => ({ check: "Mail", tone: "bad", text: expect.stringMatching(pattern) });
const withoutLogin = (url) => url.replace(/\/\/.*@/, "//");

test("smtps:// on a STARTTLS port is told to use smtp://", async () => {
  const { url } = await withOwnCertificate();
  const finding = await checkOf(url.replace("smtp:", "smtps:"));
  expect(finding).toEqual(failure(/does not begin with TLS.*use smtp:\/\//));
  expect(finding.text).not.toMatch(/SSL routines|0A00/);
});

test("smtp:// on a TLS port is told to use smtps://", async () => {
  const { url } = await withOwnCertificate({ secure: true });
  expect(await checkOf(`${url.replace("smtps:", "smtp:")}?greetingTimeout=300`)).toEqual(
    failure(/did not answer in time.*use smtps:\/\//),
  );
});

test("a local relay with its own certificate gets a remedy that works", async () => {
  const mailbox = await withOwnCertificate();
  const finding = await checkOf(mailbox.url);
  expect(finding).toEqual(failure(/certificate.*cannot be verified/));
  await checkOf(mailbox.url + /\?\S+/.exec(finding.text)[0], "?send-test");
  expect(mailbox.mails).toMatchObject([{ secure: true }]);
});

test.each(["", "?send-test"])("a missing login is named, with the query “%s”", async (query) => {
  expect(await checkOf(withoutLogin((await open()).url), query)).toEqual(
    failure(/refused mail without a login: “530 .*user:password@/),
  );
});

test("a relay that needs no login passes, and is sent nothing", async () => {
  const mailbox = await open(undefined, { authOptional: true });
  expect(await checkOf(withoutLogin(mailbox.url))).toMatchObject({
    tone: "good",
    text: expect.stringContaining("needs no login"),
  });
  expect(mailbox.mails).toEqual([]);
});

test("a wrong password is named, and not repeated", async () => {
  const finding = await checkOf((await open()).url.replace("sample", "mistyped"));
  expect(finding).toEqual(failure(/refused the login: “535 .*app password/));
  expect(finding.text).not.toContain("mistyped");
});

test("a server that is not there is named", async () => {
  const mailbox = await open();
  mailbox.close();
  expect(await checkOf(mailbox.url)).toEqual(failure(/127\.0\.0\.1:\d+ could not be reached/));
});
