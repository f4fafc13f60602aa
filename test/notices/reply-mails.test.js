import { expect, test } from "vitest";
import { browserTest, follow, inspect, inspectMail } from "../support/browser/pages.js";
import { deploy, OWNER } from "../support/deployment.js";
import { linkIn } from "../stand-ins/mailbox.js";
import { Reader } from "../support/reader.js";
import { DAY, skipAhead } from "../support/time.js";

const READER = "reader@example.org";
const WISH = { email: READER, notify: "on" };
const header = ({ headers }, name) => headers.find(({ key }) => key === name).value;

async function subscribed(app) {
  const comment = await app.publish(WISH);
  await app.post(linkIn(app.mailbox.to(READER).at(-1)), {});
  return comment;
}

test("one confirmation is sent, and only once the comment is approved", async () => {
  const app = await deploy();
  await app.reject(await app.submit(WISH));
  await app.publish({ email: READER });
  const id = await app.submit(WISH);
  await app.upkeep();
  expect(app.mailbox.to(READER)).toEqual([]);
  await Promise.all([app.approve(id), app.approve(id)]);
  await app.upkeep();
  expect(app.mailbox.to(READER).map(({ subject }) => subject)).toEqual([
    "Your comment on “Kites” is published",
  ]);
});

test("opening the link confirms nothing, and an unconfirmed address is erased after a week", async () => {
  const app = await deploy();
  const { id } = await app.publish(WISH);
  const link = linkIn(app.mailbox.to(READER)[0]);
  await app.get(link);
  expect((await app.post(link.replace(/key=./, "key=x"), {})).status).toBe(404);
  await app.publish({ parent: id });
  expect(app.mailbox.to(READER)).toHaveLength(1);
  skipAhead(7.1 * DAY);
  await app.upkeep();
  expect(app.blobs.dump()).not.toMatch(/reader@|subscri/);
  expect((await app.post(link, {})).status).toBe(404);
});

test("a confirmed reader hears of approved replies to their comment, but not of their own", async () => {
  const app = await deploy({ POSTBAG_NAME: "Sample author" });
  const { id } = await subscribed(app);
  skipAhead(8 * DAY);
  await app.upkeep();
  await app.publish({ parent: id, email: READER.toUpperCase() });
  await app.publish({ comment: "Not a reply" });
  await app.reject(await app.submit({ parent: id }));
  const reply = await app.publish({ parent: id, name: "Sample other", email: "other@example.org" });
  await (
    await app.openPublished(id)
  )("reply", { reply: "From the *author*" });

  const [, first, second, ...more] = app.mailbox.to(READER);
  expect(first.subject).toBe("Sample other replied to your comment on “Kites”");
  expect(linkIn(first)).toBe(`${app.url}/kites/#comment-${reply.id}`);
  expect(first.raw).not.toContain("other@example.org");
  expect(second.html).toContain("From the <em>author</em>");
  expect(more).toEqual([]);
});

test("one click unsubscribes from every comment and erases the address", async () => {
  const app = await deploy();
  const [one, two] = [await subscribed(app), await subscribed(app)];
  await app.publish({ parent: one.id });
  const mail = app.mailbox.to(READER).at(-1);
  expect(header(mail, "list-unsubscribe-post")).toBe("List-Unsubscribe=One-Click");
  const link = header(mail, "list-unsubscribe").slice(1, -1);
  await app.get(link);
  expect(app.blobs.dump()).toContain(READER);
  expect((await app.post(link, { "List-Unsubscribe": "One-Click" })).status).toBe(200);
  expect(app.blobs.dump()).not.toMatch(/reader@|subscri/);
  await app.publish({ parent: two.id });
  expect(app.mailbox.to(READER)).toHaveLength(3);
});

test("a mail that fails fails no approval, and is sent once later, whatever the moderator's quota", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "2" });
  const id = await app.submit({ parent: (await subscribed(app)).id });
  app.mailbox.down = true;
  expect((await app.approve(id)).status).toBe(200);
  await app.upkeep();
  app.mailbox.down = false;
  await app.upkeep();
  await app.upkeep();
  expect(app.mailbox.to(READER)).toHaveLength(2);
  expect(app.mailbox.to(OWNER)).toHaveLength(2);
});

browserTest("a reader confirms and unsubscribes on a phone", async (phone) => {
  const app = await deploy();
  await app.approve(await app.submit(WISH), { reply: "A sample answer." });
  const page = await phone({ javaScriptEnabled: false });
  const mail = await phone();
  const [confirmation] = app.mailbox.to(READER);
  expect(confirmation.text).toContain("A sample answer.");
  await inspectMail(mail, confirmation, "mail-confirmation");
  await page.goto(linkIn(confirmation));
  await inspect(page, "subscribe");
  await follow(page, "Confirm");
  await app.publish({ parent: app.github.comments()[0].id });
  await inspectMail(mail, app.mailbox.to(READER)[1], "mail-reply");
  await page.goto(await mail.getByText("Unsubscribe").getAttribute("href"));
  await inspect(page, "unsubscribe");
  await follow(page, "Unsubscribe");
  expect(await page.locator("main").innerText()).toContain("has been erased");
  await inspect(page, "unsubscribed");
  await follow(page, "Allow reply mails again");
  await inspect(page, "allowed-again");
  expect(await page.locator("h1").innerText()).toBe("Reply mails are allowed");
});

test("a subscriber who answers their own comment from that browser, with no address, gets no mail", async () => {
  const app = await deploy();
  const reader = new Reader(app);
  const { id: parent } = await app.publish(reader.sign(WISH).fields);
  await app.post(linkIn(app.mailbox.to(READER)[0]), {});
  await app.publish(reader.sign({ parent }).fields);
  expect(app.mailbox.to(READER)).toHaveLength(1);
  await app.publish(new Reader(app).sign({ parent }).fields);
  expect(app.mailbox.to(READER)).toHaveLength(2);
});
