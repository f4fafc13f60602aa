import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { deploy, idIn, KITES, times, TOKEN } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { Folder, ROOT } from "../support/folders.js";
import { deployOnFolder, deployWorker } from "../support/other-hosts.js";
import { Reader } from "../support/reader.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { DAY, skipAhead } from "../support/time.js";

const HOSTS = { Netlify: deploy, "the Worker": deployWorker, serve: deployOnFolder };
const HELPER = "sample-helper-token-4567";
const SETTINGS = {
  POSTBAG_TRUST_AFTER: "1",
  POSTBAG_MAILS_PER_HOUR: "500",
  POSTBAG_PUBLIC_LOG: "true",
};

/** The two commands, on a file of their own. */
function commands(folder = new Folder()) {
  const run =
    (command) =>
    (app, env = {}, file = "backup.jsonl") =>
      folder.postbag([command, file, "--site", app.url], { env: { POSTBAG_TOKEN: TOKEN, ...env } });
  return { folder, backup: run("backup"), restore: run("restore") };
}

/** Sends a form as the host takes it, and returns the id in the moderator's mail. */
async function send(app, fields) {
  const { length } = app.mails;
  // Without an IP address, a block holds the sender's email address alone.
  const form = {
    "form-name": "comments",
    path: "posts/kites",
    name: "Sample reader",
    ip: "",
    ...fields,
  };
  await app.post("/postbag/thanks/", form);
  return app.mails[length] && idIn(app.mails[length]);
}

const mailsTo = (app, address) => app.mails.filter(({ to }) => to[0].address === address);
const unsubscribeLink = ({ text }) => /\/postbag\/unsubscribe\S+/.exec(text)[0];

/** A site with a subscriber who is a known reader, a blocked sender, and a reply that waits. */
async function livedIn(host = deploy) {
  const app = await host(SETTINGS);
  const reader = new Reader(app);
  const own = reader.sign({ comment: "Published", email: "reader@example.org", notify: "on" });
  await app.approve(await send(app, own.fields));
  const [confirmation] = mailsTo(app, "reader@example.org");
  await app.post(linkIn(confirmation), {});
  const [{ id: commentId }] = app.github.comments();
  const waiting = await send(app, { comment: "A reply", parent: commentId });
  await app.reject(
    await send(app, { name: "Sample spammer", comment: "Spam", email: "spam@example.org" }),
    { block: "on" },
  );
  return { app, reader, own, commentId, waiting, confirmation, ...commands() };
}

/** The same repository, on a host with an empty store. */
async function moved({ app, reader }, host = deploy) {
  const next = await host(SETTINGS);
  next.github.put(KITES, app.github.files.get(KITES));
  reader.app = next;
  return next;
}

describe.each([
  ["Netlify", "serve"],
  ["serve", "the Worker"],
  ["the Worker", "Netlify"],
])("from %s to %s", (from, to) => {
  test("the queue, subscribers, blocks, known readers, ownership and the log go on working", async () => {
    const site = await livedIn(HOSTS[from]);
    const { reader, own, waiting, backup, restore } = site;
    expect(await backup(site.app)).toMatchObject({ code: 0 });
    const app = await moved(site, HOSTS[to]);
    expect(await restore(app)).toMatchObject({ code: 0, stderr: "" });
    await app.upkeep();
    expect(app.mails).toEqual([]);

    expect(textOf((await app.desk()).body)).toContain("A reply");
    await app.approve(waiting);
    expect(mailsTo(app, "reader@example.org")).toMatchObject([
      { text: expect.stringContaining("A reply") },
    ]);
    expect(await send(app, { comment: "More spam", email: "spam@example.org" })).toBeUndefined();
    await send(app, reader.sign({ comment: "Trusted" }).fields);
    await reader.delete(own);
    expect(app.github.published().map(({ markdown }) => markdown)).toEqual(["A reply", "Trusted"]);
    expect(textOf((await app.desk("/log")).body)).toMatch(
      /restored a backup.*made a backup.*blocked the sender/,
    );
  });
});

describe("a restore undoes nothing that came later", () => {
  test("no decision, deletion, unblocking or unsubscription on the site itself", async () => {
    const { app, reader, own, waiting, confirmation, backup, restore } = await livedIn();
    await backup(app);
    await app.reject(waiting);
    const [sender] = /(?<=name="sender" value=")\w+/.exec((await app.desk("/blocked")).body);
    await app.post("/postbag/desk/unblock", { token: TOKEN, sender });
    await app.post(unsubscribeLink(confirmation), {});
    await reader.delete(own);
    await restore(app);
    expect(app.waiting()).toEqual([]);
    expect((await app.desk("/blocked")).body).not.toContain("Blocked senders");
    expect(app.blobs.dump()).not.toMatch(/reader@example\.org|"Published"/);
  });

  test("and a newer backup brings what has happened on the old host", async () => {
    const site = await livedIn();
    const { app: old, waiting, confirmation, backup, restore } = site;
    await backup(old, {}, "first");
    await old.reject(waiting);
    await old.post(unsubscribeLink(confirmation), {});
    await backup(old, {}, "second");
    const app = await moved(site);
    for (const file of ["first", "second", "first"]) await restore(app, {}, file);
    expect(app.waiting()).toEqual([]);
    expect(app.blobs.dump()).not.toContain("reader@example.org");
  });

  test("not a reader's allowing mail again", async () => {
    const { app, confirmation, backup, restore } = await livedIn();
    await app.post(unsubscribeLink(confirmation), {});
    await backup(app);
    await app.post(
      `${unsubscribeLink(confirmation).replace("unsubscribe", "subscribe")}&allow=1`,
      {},
    );
    expect(app.blobs.keys("opt-outs/")).toEqual([]);
    await restore(app);
    expect(app.blobs.keys("opt-outs/")).toEqual([]);
  });

  test("nor does an older one, if a newer has brought that", async () => {
    const site = await livedIn();
    const { app: old, confirmation, backup, restore } = site;
    await old.post(unsubscribeLink(confirmation), {});
    await backup(old, {}, "first");
    await old.post(
      `${unsubscribeLink(confirmation).replace("unsubscribe", "subscribe")}&allow=1`,
      {},
    );
    await backup(old, {}, "second");
    const app = await moved(site);
    for (const file of ["first", "second", "first"]) await restore(app, {}, file);
    expect(app.blobs.keys("opt-outs/")).toEqual([]);
  });

  test("a comment that was approved after the backup cannot be called rejected", async () => {
    const site = await livedIn();
    await site.backup(site.app);
    await site.app.approve(site.waiting);
    const app = await moved(site);
    await site.restore(app);
    expect((await app.reject(site.waiting)).status).toBe(409);
  });

  test("a deletion that came before the restore is carried out", async () => {
    const site = await livedIn();
    await site.backup(site.app);
    const app = await moved(site);
    await site.reader.delete(site.own);
    await site.restore(app);
    await new EleventySite().deployTo(app);
    skipAhead(DAY);
    await app.upkeep();
    expect(app.github.published()).toEqual([]);
    expect(app.blobs.keys("subscriptions/")).toEqual([]);
    expect((await site.reader.ask(site.own)).json().comments).toEqual([{ status: "gone" }]);
  });
});

test("a notice that waited at the backup is not sent by the new host too", async () => {
  const site = await livedIn();
  site.app.mailbox.down = true;
  await site.app.approve(site.waiting);
  await site.backup(site.app);
  const app = await moved(site);
  await site.restore(app);
  await app.upkeep();
  expect(app.mails).toEqual([]);
});

test("texts that have expired since the backup are erased by the next hourly run", async () => {
  const site = await livedIn();
  await site.backup(site.app);
  skipAhead(40 * DAY);
  const app = await moved(site);
  await app.upkeep();
  await site.restore(app);
  await app.upkeep();
  expect(app.blobs.dump()).not.toContain('"Spam"');
});

test("a restore that was stopped can be run again, and a third run changes nothing", async () => {
  const site = await livedIn();
  await site.backup(site.app);
  const app = await moved(site);
  const refusal = () => new Response(null, { status: 401 });
  app.blobs.intercept = (request, proceed) =>
    request.url.includes("tickets") ? refusal() : proceed();
  expect(await site.restore(app)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("safe to run again"),
  });
  app.blobs.mend();
  expect((await site.restore(app)).code).toBe(0);
  expect((await site.reader.ask(site.own)).json().comments).toMatchObject([
    { status: "published" },
  ]);
  expect((await site.restore(app)).stdout).toContain("Restored 0 records");
});

test("records that fill several pages all arrive", async () => {
  const [old, { backup, restore }] = [await deployWorker(), commands()];
  const large = times(30, (index) => [
    `networks/profiles/a${index}`,
    JSON.stringify({ text: "<é".repeat(50_000) }),
  ]);
  const small = times(2500, (index) => [`absent/a${index}`, "{}"]);
  for (const [key, text] of [...large, ...small]) await old.store.set(key, text);
  await backup(old);
  const app = await deployWorker();
  await restore(app);
  const texts = await Promise.all(
    [...large, ...small].map(async ([key]) => [key, (await app.store.get(key))?.text]),
  );
  expect(texts).toEqual([...large, ...small]);
});

test("on the Worker, a restore leaves the site some of the day's writes, and goes on the next day", async () => {
  const site = await livedIn();
  await site.backup(site.app);
  const app = await moved(site, deployWorker);
  const day = new Date().toISOString().slice(0, 10);
  await app.store.set("sweeps/restoring", JSON.stringify({ day, writes: 69_999 }));
  expect((await site.restore(app)).stderr).toContain("after midnight UTC");
  skipAhead(DAY);
  expect((await site.restore(app)).code).toBe(0);
});

describe("only the owner's token will do", () => {
  test.each(["backup/keys", "backup/records", "restore"])(
    "%s refuses the desk's cookie",
    async (route) => {
      const app = await deploy();
      await app.desk();
      expect(
        (await app.post(`/postbag/desk/api/${route}`, { token: TOKEN }, { cookie: app.cookie }))
          .status,
      ).toBe(401);
    },
  );

  test.each([TOKEN, ""])(
    "another moderator is refused (POSTBAG_TOKEN is “%s”)",
    async (POSTBAG_TOKEN) => {
      const app = await deploy({
        POSTBAG_TOKEN,
        POSTBAG_MODERATORS: `Sample helper <helper@example.org> ${HELPER}`,
      });
      const { folder, backup } = commands();
      expect((await backup(app, { POSTBAG_TOKEN: HELPER })).stderr).toContain(
        "Only the owner's token",
      );
      expect(existsSync(`${folder.path}/backup.jsonl`)).toBe(false);
    },
  );

  test("the public log does not tell of a backup", async () => {
    const { app, backup } = await livedIn();
    await backup(app);
    expect((await app.get("/postbag/modlog")).body).not.toContain("backup");
  });
});

describe("the file", () => {
  test("is readable by its owner alone, even where an older one was not", async () => {
    const { app, folder, backup } = await livedIn();
    await backup(app);
    folder.write({ older: folder.read("backup.jsonl") });
    await backup(app, {}, "older");
    expect(statSync(`${folder.path}/older`).mode & 0o777).toBe(0o600);
  });

  test("is refused inside a repository, also through a link", async () => {
    const [app, repository] = [await deploy(), await new Folder({ "posts/a.md": "" }).commit()];
    const { folder, backup } = commands();
    symlinkSync(`${repository.path}/posts`, `${folder.path}/link`);
    for (const file of [`${repository.path}/backup`, "link/backup"])
      expect((await backup(app, {}, file)).stderr).toContain("is inside the repository");
    expect(await repository.git("status", "--porcelain")).toBe("");
  });

  test("does not replace a file that is no backup", async () => {
    const { folder, backup } = commands(new Folder({ "backup.jsonl": "My notes" }));
    expect((await backup(await deploy())).stderr).toContain("is no backup");
    expect(folder.read("backup.jsonl")).toBe("My notes");
  });

  test("leaves out a damaged record, and names it", async () => {
    const { app, backup, restore } = await livedIn();
    app.blobs.put("submissions/abc", '{ "id": 5 }');
    expect((await backup(app)).stderr).toContain("submissions/abc is damaged");
    expect((await restore(app)).code).toBe(0);
  });

  /** Adds a line at the end, and makes the hash fit. */
  const withLine = (line) => (text) => {
    const body = `${text.replace(/.*\n$/, "")}${JSON.stringify(line)}\n`;
    return body + JSON.stringify({ sha256: createHash("sha256").update(body).digest("hex") });
  };

  test.each([
    ["is cut short", (text) => text.slice(0, -200), "its end is missing"],
    ["has a changed letter", (text) => text.replace("A reply", "A ruply"), "changed or damaged"],
    [
      "is an export",
      () => '{ "postbag": 1, "threads": [] }',
      "not a file that postbag backup has written",
    ],
    ["is empty", () => "", "not a file that postbag backup has written"],
    ["is from a newer Postbag", (text) => text.replace(":1,", ":2,"), "a newer Postbag"],
    [
      "has a key that leads elsewhere",
      withLine({ key: "log/../../in-use", text: "{}" }),
      "no such kind",
    ],
    [
      "has a record that does not fit",
      withLine({ key: "tickets/a", text: '{"ids":5}' }),
      "it is damaged",
    ],
  ])("changes nothing if it %s", async (_fault, spoil, cause) => {
    const site = await livedIn();
    await site.backup(site.app);
    site.folder.write({ "backup.jsonl": spoil(site.folder.read("backup.jsonl")) });
    const app = await moved(site);
    expect(await site.restore(app)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(cause),
    });
    expect(app.blobs.keys("").filter((key) => !key.startsWith("turns/"))).toEqual([]);
  });

  test("is refused by a site that has few of its posts", async () => {
    const site = await livedIn();
    await site.backup(site.app);
    const app = await deploy();
    app.listPosts({ "other/post": {}, "posts/soup": {} });
    expect((await site.restore(app)).stderr).toContain("has 1 of its 2 posts");
    expect(app.blobs.keys("")).toEqual([]);
  });

  test("of format 1 goes on restoring", async () => {
    const frozen = readFileSync(`${ROOT}/test/fixtures/backup-1.jsonl`);
    const [app, { restore }] = [await deploy(), commands(new Folder({ "backup.jsonl": frozen }))];
    expect((await restore(app)).code).toBe(0);
    expect(textOf((await app.desk()).body)).toContain("A reply");
    expect(app.blobs.dump()).toContain("reader@example.org");
  });
});
