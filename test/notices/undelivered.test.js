import { describe, expect, test } from "vitest";
import { openWebhooks } from "../stand-ins/webhooks.js";
import { browserTest, inspect, inspectMail } from "../support/browser/pages.js";
import { deploy, OWNER, TOKEN } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { DAY, HOUR, skipAhead } from "../support/time.js";

const WORDS = "Sender address rejected: not owned by user";
const TWO_REFUSED = /2 notices by mail are undelivered\..*“553 Sender address rejected: not owned/;
const shownOn = async (app, path) => textOf((await app.desk(path)).body);

async function withTwoRefused(settings) {
  const app = await deploy(settings);
  app.mailbox.refuse = () => WORDS;
  await app.submit();
  await app.submit();
  return app;
}

describe("while the mail server takes the login and refuses each mail", () => {
  test("the desk says how many notices are undelivered, in the server's words", async () => {
    expect(await shownOn(await withTwoRefused())).toMatch(TWO_REFUSED);
  });

  test("so do the checks, which fail", async () => {
    const checks = await shownOn(await withTwoRefused(), "/checks");
    expect(checks).toMatch(TWO_REFUSED);
    expect(checks).toContain("✗ Mail");
    expect(checks).not.toContain("✓ Mail");
  });

  test("so does doctor", async () => {
    await withTwoRefused();
    const { output } = await new Folder().postbag(["doctor"]);
    expect(output).toMatch(TWO_REFUSED);
    expect(output).toContain("✗ Mail");
  });

  test("so does a webhook, once a day", async () => {
    const hooks = await openWebhooks();
    const app = await withTwoRefused({ POSTBAG_WEBHOOK_URL: hooks.url });
    const alerts = () =>
      hooks.received
        .map((one) => one.json())
        .filter(({ event }) => event === "notices.undelivered");
    await app.upkeep();
    skipAhead(HOUR);
    await app.upkeep();
    expect(alerts()).toMatchObject([{ text: expect.stringMatching(TWO_REFUSED) }]);
    skipAhead(DAY);
    await app.upkeep();
    expect(alerts()).toHaveLength(2);
  });

  test("the checks go on warning after those comments are decided", async () => {
    const app = await withTwoRefused();
    await app.decideAll("reject", app.waiting());
    await app.upkeep();
    expect(await shownOn(app, "/checks")).toMatch(
      /! Mail.*The last notice by mail was undelivered/,
    );
  });

  test.each([
    ["the hourly run", (app) => app.upkeep()],
    ["a test mail", (app) => app.post("/postbag/desk/checks", { token: TOKEN })],
  ])("once that is mended, %s delivers them and ends the warning", async (_, act) => {
    const app = await withTwoRefused();
    app.mailbox.refuse = undefined;
    await act(app);
    expect(app.mails.filter(({ subject }) => subject.includes("Kites"))).toHaveLength(2);
    expect(await shownOn(app)).not.toContain("undelivered");
  });
});

test("a notice that is refused alone is told of, though later ones get through", async () => {
  const app = await withTwoRefused();
  app.mailbox.refuse = undefined;
  await app.submit();
  expect(await shownOn(app)).toMatch(TWO_REFUSED);
});

test("when one moderator's address is refused, the desk says so, and the other gets one mail", async () => {
  const app = await deploy({
    POSTBAG_MODERATORS: "Sample second <second@example.org> sample-second-token-0123456",
  });
  app.mailbox.refuse = (_sender, recipient) => recipient === OWNER && "No such user";
  await app.submit();
  await app.upkeep();
  expect(app.mailbox.to("second@example.org")).toHaveLength(1);
  expect(await shownOn(app)).toMatch(/undelivered.*the address \S+@\S+: “553 No such user/);
});

test("the checks warn of a refused mail to a reader, and do not keep the address in its words", async () => {
  const app = await deploy();
  app.mailbox.refuse = (_sender, recipient) => recipient !== OWNER && `<${recipient}> is unknown`;
  await app.publish({ email: "typo@refused.example", notify: "on" });
  expect(await shownOn(app, "/checks")).toMatch(/! Reply mails.*a reader's address: “553 <…> is/);
});

test("once the cause is mended, doctor says that its test went, and how old the failure is", async () => {
  const app = await withTwoRefused();
  app.mailbox.refuse = undefined;
  const { output } = await new Folder().postbag(["doctor", "--send-mail"]);
  expect(output).toMatch(/A test mail went to[^]*undelivered\. At the last try, \d minutes? ago/);
});

test("when the hourly run stops, the desk tells of the notices that wait for it", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
  await app.submit();
  expect(await shownOn(app)).not.toContain("undelivered");
  skipAhead(4 * HOUR);
  expect(await shownOn(app)).toContain("1 notice by mail is undelivered. The hourly run");
});

test("a pause that a service asks for is told of once it has lasted an hour", async () => {
  const hooks = await openWebhooks();
  const app = await deploy({ POSTBAG_WEBHOOK_URL: "https://ntfy.example/sample-topic" });
  hooks.fail("POST", () => Response.json({ error: "daily quota reached" }, { status: 429 }));
  await app.submit();
  await app.upkeep();
  expect(app.mails).toHaveLength(1);
  skipAhead(1.1 * HOUR);
  await app.upkeep();
  expect(app.mails[1].text).toContain("ntfy asks for a pause: “daily quota reached”");
});

browserTest(
  "a webhook's failure is told by mail, in its words but for its address",
  async (phone) => {
    const hooks = await openWebhooks();
    const app = await deploy({ POSTBAG_WEBHOOK_URL: "https://discord.com/api/webhooks/1/private" });
    hooks.fail("POST", () =>
      Response.json({ message: "Unknown Webhook private" }, { status: 404 }),
    );
    await app.submit();
    await app.upkeep();
    const alert = app.mails[1];
    expect(alert.text).toMatch(/1 notice by webhook 1 is undelivered.*404: “Unknown Webhook …”/);

    const page = await phone();
    await inspectMail(page, alert, "mail-undelivered");
    await app.desk();
    await page.setExtraHTTPHeaders({ cookie: app.cookie });
    for (const path of ["", "/checks"]) {
      await page.goto(`${app.url}/postbag/desk${path}`);
      await inspect(page, `desk-undelivered${path.replace("/", "-")}`);
    }
  },
);
