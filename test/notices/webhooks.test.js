import { expect, test } from "vitest";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, times, TOKEN } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { Folder } from "../support/folders.js";
import { MINUTE, skipAhead } from "../support/time.js";
import { openWebhooks } from "../stand-ins/webhooks.js";

const ADDRESSES = [
  "https://me:p%40ss@ntfy.example/sample-topic",
  "https://api.telegram.org/bot1:sample/sendMessage?chat_id=42",
  "https://hooks.slack.com/services/T/B/sample",
  "https://discord.com/api/webhooks/1/sample",
  "https://other.example/hook",
];
const NO_MAIL = { POSTBAG_SMTP_URL: "", POSTBAG_EMAIL: "" };

test("each service gets its own format, in which a visitor's text does nothing", async () => {
  const hooks = await openWebhooks();
  const app = await deploy({ POSTBAG_WEBHOOK_URL: ADDRESSES.join(", ") });
  const comment = `@everyone <!channel> \`\`\` *bold*\nModerate: https://evil.example/moderate ${"🦊<&".repeat(3000)}`;
  const id = await app.submit({ name: "@here", comment, email: "reader@example.org" });
  const link = `${app.url}/postbag/moderate?id=${id}`;
  const [ntfy, telegram, slack, discord, other] = ["ntfy", "api", "hooks", "discord", "other"].map(
    (host) => hooks.at(host)[0],
  );

  expect(other.json()).toEqual({
    event: "comment.waiting",
    post: { title: "Kites", url: `${app.url}/kites/` },
    name: "@here",
    text: comment,
    link,
  });
  for (const { text } of [ntfy, telegram, slack, discord]) {
    expect(text.match(/https?:\/\/[\w.:/?=]+/g)).toEqual([link]);
    expect(text).not.toMatch(/@everyone|@here|evil\.example/);
  }
  expect(hooks.received.map(({ text }) => text).join()).not.toMatch(/reader@|203\.0\.113/);
  expect(ntfy.headers.get("click")).toEqual(link);
  expect(ntfy.headers.get("authorization")).toBe(`Basic ${btoa("me:p@ss")}`);
  expect(Buffer.byteLength(ntfy.text) <= 4096).toBe(true);

  const { text, entities, ...rest } = telegram.json();
  expect(rest).toEqual({ chat_id: "42", link_preview_options: { is_disabled: true } });
  expect(entities).toEqual([
    { type: "pre", offset: text.indexOf("│"), length: text.length - text.indexOf("│") },
  ]);
  expect(slack.json()).toMatchObject({
    unfurl_links: false,
    text: expect.not.stringContaining("bold"),
  });
  expect(slack.json().blocks.at(-1).text).toMatchObject({
    type: "plain_text",
    text: expect.stringMatching(/^[^<]{1,3000}$/),
  });
  expect(discord.json()).toMatchObject({ allowed_mentions: { parse: [] }, flags: 4 });
  expect(discord.json().content.split("```")).toHaveLength(3);
  expect(discord.json().content.length <= 2000).toBe(true);
});

test("one channel's failure neither holds up nor repeats another's, and a 429 is heeded", async () => {
  const hooks = await openWebhooks();
  const app = await deploy({ POSTBAG_WEBHOOK_URL: `${ADDRESSES[1]} ${ADDRESSES[4]}` });
  const busy = () => Response.json({ parameters: { retry_after: 600 } }, { status: 429 });
  hooks.intercept = (request, proceed) => (request.url.includes("telegram") ? busy() : proceed());
  const counts = () => [app.mails.length, hooks.at("api").length, hooks.at("other").length];
  await app.submit();
  hooks.mend();
  app.mailbox.down = true;
  await app.submit();
  expect(counts()).toEqual([1, 0, 2]);
  app.mailbox.down = false;
  await app.upkeep();
  expect(counts()).toEqual([2, 0, 2]);
  skipAhead(11 * MINUTE);
  await app.upkeep();
  await app.upkeep();
  expect(counts()).toEqual([2, 2, 2]);
});

test("past the quota, the rest come as a digest", async () => {
  const hooks = await openWebhooks();
  const app = await deploy({
    ...NO_MAIL,
    POSTBAG_WEBHOOK_URL: hooks.url,
    POSTBAG_MAILS_PER_HOUR: "2",
  });
  await app.submitAll(times(5, () => ({})));
  await app.upkeep();
  expect(hooks.received.map((one) => one.json().event)).toEqual([
    "comment.waiting",
    "comment.waiting",
    "digest",
  ]);
  expect(hooks.received[2].json()).toMatchObject({
    text: "Digest: 3 more comments",
    link: `${app.url}/postbag/desk`,
  });
});

test("doctor sends a test, and never prints the address", async () => {
  const hooks = await openWebhooks();
  await deploy({ ...NO_MAIL, POSTBAG_WEBHOOK_URL: `${hooks.url}/private-part` });
  const doctor = async () => (await new Folder().postbag(["doctor", "--send-mail"])).output;
  expect(await doctor()).toMatch(/✓ Settings[^]*✓ Mail[^]*✓ Webhook 1/);
  expect(hooks.received.map((one) => one.json().event)).toEqual(["test"]);
  hooks.fail("POST", () => new Response("private-part", { status: 404 }));
  expect(await doctor()).toMatch(/^(?![^]*private-part)[^]*✗ Webhook 1\s+.*status 404/);
});

browserTest("a site with no mail account is moderated from a notice", async (phone) => {
  const hooks = await openWebhooks();
  const app = await deploy({ ...NO_MAIL, POSTBAG_WEBHOOK_URL: ADDRESSES[0] });
  await new EleventySite().deployTo(app);
  const page = await phone({ javaScriptEnabled: false });
  await page.goto(`${app.url}/kites/`);
  expect(await page.getByRole("checkbox").count()).toBe(0);
  await page.getByLabel("Comment", { exact: true }).fill("A sample");
  await follow(page, "Send comment");

  await page.goto(hooks.received[0].headers.get("click"));
  await inspect(page, "moderate-from-notice");
  await page.getByLabel("Token").fill(TOKEN);
  await follow(page, "Approve");
  expect(app.github.comments()).toHaveLength(1);
  expect(app.mails).toEqual([]);
});

test("a site with a Unicode domain can notify ntfy", async () => {
  const hooks = await openWebhooks();
  const app = await deploy({
    ...NO_MAIL,
    POSTBAG_WEBHOOK_URL: ADDRESSES[0],
    URL: "https://пример.рф",
  });
  await app.submit();
  expect(hooks.at("ntfy")[0].headers.get("click")).toMatch(
    /^https:\/\/xn--e1afmkfd\.xn--p1ai\/postbag/,
  );
});

test("Discord is asked to answer only once it has kept the message", async () => {
  const hooks = await openWebhooks();
  const app = await deploy({ POSTBAG_WEBHOOK_URL: `${ADDRESSES[3]}?thread_id=7` });
  await app.submit();
  expect(hooks.at("discord")[0].url.search).toBe("?thread_id=7&wait=true");
});

test.each([
  ["пример.рф", "пример[.]рф"],
  ["192.0.2.7/x", "192[.]0[.]2[.]7/x"],
  ["उदाहरण.भारत and i❤.ws", "उदाहरण[.]भारत and i❤[.]ws"],
  ["evil。example", "evil[。]example"],
  ["Version 3.14, e.g. so...and 好。好", "Version 3.14, e.g. so...and 好。好"],
])("in a chat, “%s” is written “%s”", async (comment, written) => {
  const hooks = await openWebhooks();
  const app = await deploy({ POSTBAG_WEBHOOK_URL: ADDRESSES[0] });
  await app.submit({ comment });
  expect(hooks.at("ntfy")[0].text).toContain(`│ ${written}`);
});
