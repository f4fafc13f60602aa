import { describe, expect, test } from "vitest";
import { deploy } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { Reader } from "../support/reader.js";

describe.each([
  "127.0.0.1",
  "::1",
  "::ffff:127.0.0.1",
  "10.0.0.5",
  "172.17.0.1",
  "192.168.1.1",
  "100.64.0.1",
  "fd00::1",
  "162.158.1.1",
])("when every reader comes from %s", (ip) => {
  test("a block holds for the sender's email address alone", async () => {
    const app = await deploy();
    await app.reject(await app.submit({ ip, email: "spam@example.org" }), { block: "on" });
    await app.submit({ ip, email: "spam@example.org" });
    const other = await app.submit({ ip });
    expect(app.waiting()).toEqual([other]);
  });

  test("rejecting all from one sender takes nobody else's", async () => {
    const app = await deploy();
    const sender = await app.submit({ ip });
    await app.submit({ ip });
    expect(textOf((await app.desk(`/clear?sender=${sender}`)).body)).toContain("Reject 1 comment?");
  });
});

test("readers behind a proxy do not share what a rule may publish for one sender", async () => {
  const app = await deploy({ POSTBAG_PUBLISH_WITHIN_DAYS: "7", POSTBAG_MAILS_PER_HOUR: "0" });
  app.listPosts({ "posts/kites": { date: new Date().toISOString() } });
  for (let count = 0; count < 12; count++) await new Reader(app).send({ ip: "10.0.0.5" });
  expect(app.github.comments()).toHaveLength(12);
});

test("the checks warn of a proxy in front of Netlify", async () => {
  const app = await deploy();
  await app.desk();
  const headers = { cookie: app.cookie, "x-test-ip": "162.158.1.1" };
  expect(textOf((await app.get("/postbag/desk/checks", headers)).body)).toMatch(
    /! Readers' IP addresses.*162\.158\.1\.1.*straight to Netlify/,
  );
});
