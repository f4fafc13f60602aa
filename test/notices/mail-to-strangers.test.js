import { expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { deploy, OWNER, times } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { DAY, skipAhead } from "../support/time.js";

const STRANGER = "stranger@example.org";
const unsubscribeLinkIn = (mail) => /\S+unsubscribe\S+/.exec(mail.text)[0];
const toReaders = (app) => app.mails.filter(({ recipients }) => !recipients.includes(OWNER));

/** A site on which a rule publishes every comment. */
async function openSite() {
  const app = await deploy({ POSTBAG_PUBLISH_WITHIN_DAYS: "1000", POSTBAG_MAILS_PER_HOUR: "0" });
  app.listPosts({ "posts/kites": { date: new Date().toISOString() } });
  let sent = 0;
  app.askForMail = (email = STRANGER) =>
    app.submit({ email, notify: "on", ip: `198.51.100.${++sent}` });
  return app;
}

test("thirty comments with a stranger's address send them three mails", async () => {
  const app = await openSite();
  for (let count = 0; count < 30; count++) await app.askForMail();
  await app.upkeep();
  expect(app.github.comments()).toHaveLength(30);
  expect(toReaders(app)).toHaveLength(3);
});

test("so do ten at once", async () => {
  const app = await openSite();
  await Promise.all(times(10, () => app.askForMail()));
  expect(toReaders(app)).toHaveLength(3);
});

test("other spellings of one mailbox count as that mailbox", async () => {
  const app = await openSite();
  for (const email of ["a.b@gmail.com", "AB@gmail.com", "ab+1@gmail.com", "a.b+2@googlemail.com"])
    await app.askForMail(email);
  expect(toReaders(app)).toHaveLength(3);
});

test("the count outlasts the address, and is itself forgotten after a year", async () => {
  const app = await openSite();
  for (let count = 0; count < 3; count++) await app.askForMail();
  skipAhead(300 * DAY);
  await app.upkeep();
  await app.askForMail();
  expect(toReaders(app)).toHaveLength(3);
  expect(app.blobs.dump()).not.toContain(STRANGER);
  skipAhead(70 * DAY);
  await app.upkeep();
  expect(app.blobs.keys("requests/")).toEqual([]);
});

test("a reader who confirms can subscribe to any number of comments", async () => {
  const app = await openSite();
  for (let count = 0; count < 5; count++) {
    await app.askForMail();
    await app.post(linkIn(toReaders(app).at(-1)), {});
  }
  expect(toReaders(app)).toHaveLength(5);
});

test("after unsubscribing no more mail comes, even years later", async () => {
  const app = await openSite();
  await app.askForMail();
  await app.post(unsubscribeLinkIn(toReaders(app)[0]), {});
  await app.askForMail();
  skipAhead(800 * DAY);
  await app.upkeep();
  await app.askForMail("stranger+new@example.org");
  expect(app.github.comments()).toHaveLength(3);
  expect(toReaders(app)).toHaveLength(1);
  expect(app.blobs.dump()).not.toContain("stranger");
});

test("nor does a mail that was waiting for the mail server", async () => {
  const app = await openSite();
  await app.askForMail();
  app.mailbox.down = true;
  await app.askForMail("stranger+other@example.org");
  await app.post(unsubscribeLinkIn(toReaders(app)[0]), {});
  app.mailbox.down = false;
  await app.upkeep();
  expect(toReaders(app)).toHaveLength(1);
});

test("only a link from that mailbox allows mail again", async () => {
  const app = await openSite();
  await app.askForMail();
  const link = unsubscribeLinkIn(toReaders(app)[0]);
  await app.post(link, {});
  const action = dom((await app.get(link)).body)
    .querySelector("form")
    .getAttribute("action");
  await app.get(action);
  await app.post(action.replace(/key=./, "key=x"), {});
  await app.askForMail();
  expect(toReaders(app)).toHaveLength(1);
  await app.post(action, {});
  await app.askForMail();
  expect(toReaders(app)).toHaveLength(2);
});

test.each([
  ["its comment is deleted", (app, link) => app.post(`${link}&delete=1`, {})],
  ["a week has passed unconfirmed", (app) => (skipAhead(8 * DAY), app.upkeep())],
])("a mail's link still unsubscribes after %s", async (_, endSubscription) => {
  const app = await openSite();
  await app.askForMail();
  const link = unsubscribeLinkIn(toReaders(app)[0]);
  await endSubscription(app, link);
  expect(app.blobs.dump()).not.toContain(STRANGER);
  expect(dom((await app.get(link)).body).querySelector("button").textContent).toBe("Unsubscribe");
  await app.post(link, {});
  await app.askForMail();
  expect(toReaders(app)).toHaveLength(1);
});

test("the link of any earlier mail allows mail again, even years later", async () => {
  const app = await openSite();
  await app.askForMail();
  await app.askForMail();
  const [first, second] = toReaders(app).map(unsubscribeLinkIn);
  await app.post(first, {});
  skipAhead(800 * DAY);
  await app.upkeep();
  const form = dom((await app.get(second)).body).querySelector("form");
  await app.post(form.getAttribute("action"), {});
  await app.askForMail();
  expect(toReaders(app)).toHaveLength(3);
});

test("the link of an ended subscription is forgotten after a year", async () => {
  const app = await openSite();
  await app.askForMail();
  await app.post(`${unsubscribeLinkIn(toReaders(app)[0])}&delete=1`, {});
  skipAhead(366 * DAY);
  await app.upkeep();
  expect(app.blobs.keys("mail-links")).toEqual([]);
});

test("unsubscribing erases the other spellings of the address too", async () => {
  const app = await openSite();
  await app.askForMail();
  await app.askForMail("Stranger+other@example.org");
  await app.post(unsubscribeLinkIn(toReaders(app)[0]), {});
  expect(app.blobs.dump()).not.toMatch(/stranger|subscribers/i);
});

test("reloading the page that deleted a comment says that it is deleted", async () => {
  const app = await openSite();
  await app.askForMail();
  const link = `${unsubscribeLinkIn(toReaders(app)[0])}&delete=1`;
  await app.post(link, {});
  expect(dom((await app.post(link, {})).body).title).toBe("Deleted");
});
