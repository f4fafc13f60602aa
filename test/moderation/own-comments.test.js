import { expect, test } from "vitest";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, idIn, times } from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { Folder } from "../support/folders.js";
import { Reader } from "../support/reader.js";
import { DAY, skipAhead } from "../support/time.js";

async function start(settings) {
  const app = await deploy(settings);
  return { app, reader: new Reader(app) };
}

browserTest("a reader edits and then deletes their published comment", async (phone) => {
  const app = await deploy();
  await new EleventySite().deployTo(app);
  const page = await phone();
  page.on("dialog", (dialog) => dialog.accept());
  const tap = (name) => page.getByRole("button", { name, exact: true }).tap();
  await page.goto(`${app.url}/kites/`, { waitUntil: "networkidle" });
  expect(app.site.calls.join()).not.toContain("own.js");
  await page.getByLabel("Comment", { exact: true }).fill("A *first* sample");
  await tap("Send comment");
  await page.locator(".postbag-awaiting em").waitFor();
  await app.approve(idIn(app.mails[0]));
  await app.publish({ parent: app.github.comments()[0].id, comment: "A sample reply" });

  await page.reload();
  await tap("Edit");
  await page.locator(".postbag-own textarea").fill("A *second* sample");
  await inspect(page, "own-editing");
  await tap("Save");
  await page.getByText("Your edit is awaiting moderation").waitFor();
  expect(await page.locator(".postbag-thread em").allInnerTexts()).toEqual(["first", "second"]);
  await inspect(page, "own-edit-waits");

  const moderator = await phone();
  await moderator.goto(`${app.url}/postbag/moderate?id=${idIn(app.mails.at(-1))}`);
  await moderator.getByText("Published text: A first sample").waitFor();
  await inspect(moderator, "moderate-edit");
  await app.approve(idIn(app.mails.at(-1)));
  await page.reload();
  await page.getByText("edited", { exact: true }).waitFor();
  await tap("Delete");
  await page.getByText("This comment was removed.").waitFor();
  expect(app.github.comments()).toMatchObject([{ deleted: true }, { markdown: "A sample reply" }]);
  expect(await page.locator(".postbag-own").count()).toBe(0);
  expect(app.blobs.dump()).not.toMatch(/first\b.{0,9} sample|second\b.{0,9} sample/);
  expect(textOf((await app.desk("/log")).body)).toMatch(/The reader removed.*The reader edited/);
});

test("only the secret proves it, and that is kept nowhere", async () => {
  const { app, reader } = await start();
  const sent = await reader.send();
  await app.approve(sent.id);
  const hash = app.api.submissions[0].data.proof.split(" ")[0];
  for (const secret of [new Reader().secret, hash]) {
    expect((await reader.ask(sent, { secret, action: "edit", comment: "Mine now" })).status).toBe(
      404,
    );
    await reader.ask(sent, { secret, action: "delete" });
  }
  expect(app.github.commits).toHaveLength(1);
  expect(app.blobs.dump() + app.github.commits[0].content).not.toMatch(
    new RegExp(`${reader.secret}|${hash}|${sent.ticket}`),
  );
});

test("a waiting comment changes in place, and nobody can approve what they have not seen", async () => {
  const { app, reader } = await start();
  const sent = await reader.send({ comment: "Kind words" });
  const cli = (...args) => new Folder().postbag(args);
  await reader.edit(sent, "Other words");

  const stale = await app.approve(sent.id, { comment: "Kind words", revision: 0 });
  expect(stale.status).toBe(409);
  expect(dom(stale.body).querySelector("[name=comment]").textContent).toBe("Other words");
  expect((await app.decideAll("approve", [sent.id])).status).toBe(409);
  expect((await cli("approve", sent.id)).stderr).toContain("has changed this comment");
  expect(app.github.commits).toEqual([]);
  expect(app.mails).toHaveLength(1);
  expect(dom((await app.desk()).body).querySelector(`[name=revision-${sent.id}]`).value).toBe("1");

  await cli("approve", JSON.parse((await cli("list", "--json")).stdout)[0].id);
  expect(app.github.comments()).toEqual([
    expect.not.objectContaining({ edited: expect.anything() }),
  ]);
  expect(app.github.comments()[0].markdown).toBe("Other words");
});

test("an edit cannot slip into an approval that is under way", async () => {
  const { app, reader } = await start();
  const sent = await reader.send({ comment: "Seen" });
  let edit;
  app.github.fail(
    "PUT",
    async (proceed) => ((edit = await reader.edit(sent, "Unseen")), proceed()),
    1,
  );
  await app.approve(sent.id);
  expect(edit.status).toBe(409);
  expect(app.github.comments()[0].markdown).toBe("Seen");
});

test("an edit is published once, may be rejected, and brings no removed comment back", async () => {
  const { app, reader } = await start();
  const sent = await reader.send({ comment: "One" });
  await app.approve(sent.id);
  skipAhead(8 * DAY);
  await app.upkeep();
  const edited = async (text) => (await reader.edit(sent, text), app.waiting()[0]);

  await app.reject(await edited("Two"));
  expect((await reader.ask(sent)).json().comments).toMatchObject([
    { status: "published", isEdited: false },
  ]);
  const third = await edited("Three");
  await Promise.all([app.approve(third), app.approve(third)]);
  expect(app.github.comments()).toMatchObject([{ markdown: "Three", edited: expect.any(String) }]);
  expect(app.github.commits.filter(({ message }) => message.startsWith("Edit"))).toHaveLength(1);

  const fourth = await edited("Four");
  await (
    await app.openPublished(app.github.comments()[0].id)
  )("remove");
  expect((await app.approve(fourth)).body).toContain("already been removed");
  expect(app.github.published()).toEqual([]);
});

test("deleting works while it waits, and even before it has arrived", async () => {
  const { app, reader } = await start();
  const sent = await reader.send({ comment: "Regretted" });
  await reader.delete(sent);
  expect((await app.approve(sent.id)).status).toBe(409);
  expect((await app.decideAll("restore", [sent.id])).status).toBe(410);
  expect((await app.open(sent.id)).body).toContain("Its writer deleted");

  const late = reader.sign({ comment: "Regretted too" });
  await reader.delete(late);
  expect(await app.submit(late.fields)).toBeUndefined();
  expect(app.waiting()).toEqual([]);
  expect(app.blobs.dump()).toEqual(expect.not.stringContaining("Regretted"));
});

test("changes are rate limited and within the deploy budget, and errors keep the owner's secrets", async () => {
  const { app, reader } = await start({ POSTBAG_DEPLOYS_PER_MONTH: "1" });
  const [published, waiting] = [await reader.send(), await reader.send()];
  await app.approve(published.id);
  app.github.hiddenUntil = Infinity;
  expect((await reader.delete(published)).json()).toEqual({
    error: "That did not work. Please try again in a few minutes.",
  });
  app.github.hiddenUntil = 0;
  await reader.delete(published);
  expect(app.github.commits).toHaveLength(2);
  expect(app.github.deploys).toHaveLength(1);
  const statuses = [];
  for (const text of times(11, (index) => `Try ${index}`))
    statuses.push((await reader.edit(waiting, text)).status);
  expect(statuses).toEqual([...times(10, () => 200), 429]);
});

browserTest("with no script, a link in the reply mails deletes it", async (phone) => {
  const app = await deploy();
  await app.publish({ email: "reader@example.org", notify: "on" });
  const page = await phone({ javaScriptEnabled: false });
  await page.goto(/Delete my comment:\n(\S+)/.exec(app.mails.at(-1).text)[1]);
  await inspect(page, "delete-by-link");
  expect(app.github.comments()).toHaveLength(1);
  await follow(page, "Delete");
  expect(await page.locator("h1").innerText()).toBe("Deleted");
  expect(app.github.published()).toEqual([]);
});

test("the same words, sent again after deleting them, are a new comment", async () => {
  const { app, reader } = await start();
  await reader.delete(await reader.send({ comment: "Twice" }));
  const again = await reader.send({ comment: "Twice" });
  expect(app.waiting()).toEqual([again.id]);
  expect((await reader.ask(again)).json().comments).toEqual([{ status: "waiting" }]);
});

browserTest(
  "a comment that a rule publishes at once shows at once, and one sent as a plain form is theirs too",
  async (phone) => {
    const app = await deploy({ POSTBAG_PUBLISH_WITHIN_DAYS: "100000" });
    await new EleventySite().deployTo(app);
    const page = await phone();
    const send = async (text) => {
      await page.getByLabel("Comment", { exact: true }).fill(text);
      await page.getByRole("button", { name: "Send comment" }).tap();
    };
    await page.goto(`${app.url}/kites/`);
    await send("At once");
    await page.locator(".postbag-comment .postbag-own").waitFor();

    await page.route("**/thanks/", (route) => route.abort(), { times: 1 });
    await send("Plainly");
    await page.getByText("could not be sent").waitFor();
    await follow(page, "Send comment");
    await page.goto(`${app.url}/kites/`);
    await expect.poll(() => page.getByRole("button", { name: "Delete" }).count()).toBe(2);
  },
);
