import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { deploy, KITES } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { deployOnFolder, deployWorker } from "../support/other-hosts.js";
import { Reader } from "../support/reader.js";
import { DAY, HOUR, skipAhead } from "../support/time.js";

/* Each fixture is a store that a released Postbag wrote, with a comment in every state that it had. */

async function deployOnBlobs(settings) {
  const app = await deploy(settings);
  app.store = {
    set: (key, text) => app.blobs.put(key, text),
    list: (prefix) => app.blobs.keys(prefix),
  };
  return app;
}

const HOSTS = {
  Blobs: deployOnBlobs,
  "the folder": deployOnFolder,
  "a Durable Object": deployWorker,
};

const SHOWN = {
  erased: /Already rejected/,
  approved: /Already approved/,
  byRule: /approved by a rule/,
  rejected: /Already rejected.*Undo/,
  restored: /It was rejected, and then restored.*Sample: restored/,
  blocked: /Already blocked.*Undo/,
  waiting: /“not an address” is not valid.*Sample: waiting/,
  authorsName: /using the author's name/,
  deleted: /Its writer deleted this comment/,
  deletedAfterRejection: /Its writer deleted this comment/,
};

describe.each(Object.keys(HOSTS).flatMap((host) => [1, 2, 3].map((format) => [format, host])))(
  "a store of format %i, on %s,",
  (format, host) => {
    async function open() {
      const file = new URL(`../fixtures/format-${format}-states.json`, import.meta.url);
      const { at, store, thread, sent, secret } = JSON.parse(readFileSync(file));
      skipAhead(Date.parse(at) + HOUR - Date.now());
      const app = await HOSTS[host]({ POSTBAG_TRUST_AFTER: "1" });
      for (const [key, record] of Object.entries(store))
        await app.store.set(key, JSON.stringify(record));
      app.github.put(KITES, JSON.stringify(thread));
      const published = () => app.github.published().map(({ markdown }) => markdown.slice(8));
      return { app, sent, published, reader: Object.assign(new Reader(app), { secret }) };
    }

    test("says at each mailed link what became of its comment", async () => {
      const { app, sent } = await open();
      for (const [name, words] of Object.entries(SHOWN).filter(([name]) => sent[name]))
        expect(textOf((await app.open(sent[name].id)).body), name).toMatch(words);
    });

    test("erases the text of a comment that is removed", async () => {
      const { app, sent } = await open();
      const { id } = app.github.published().find(({ markdown }) => markdown.endsWith("byRule"));
      await (
        await app.openPublished(id)
      )("remove");
      expect(textOf((await app.open(sent.byRule.id)).body)).toContain("Already removed");
    });

    test("sends the mail that was owed, and goes on to erase what is old", async () => {
      const { app } = await open();
      expect((await app.upkeep()).status).toBe(200);
      expect(app.mailbox.to("reader@example.org")).toMatchObject([
        { text: expect.stringContaining("Sample: unmailedReply") },
      ]);
      skipAhead(31 * DAY);
      expect((await app.upkeep()).status).toBe(200);
      for (const prefix of ["queue/rejected/", "queue/blocked/", "guesses/", "turns/", "outbox/"])
        expect(await app.store.list(prefix)).toEqual([]);
    });

    test("lets what was undecided be decided, and brings nothing back", async () => {
      const { app, sent, published } = await open();
      const ids = Object.values(sent).flatMap(({ id }) => id ?? []);
      expect((await app.reject(sent.landed.id)).status).toBe(409);
      expect((await app.reject(sent.claimed.id)).status).toBe(200);
      await app.decideAll("restore", ids);
      await app.decideAll("approve", ids);
      const expected = ["approved", "rejected", "restored", "blocked", "waiting", "authorsName"];
      expect(published()).toEqual(
        [...expected, "unmailedReply", "landed", "claimed", "byRule"].filter((name) => sent[name]),
      );
      expect((await app.read()).comments.map(({ comment }) => comment).join()).toContain("waiting");
    });

    if (format === 1) return;
    test("lets a writer open, edit and delete their comments", async () => {
      const { reader, sent, published } = await open();
      expect((await reader.ask(sent.approved, { action: "open" })).json().markdown).toBe(
        "Sample: edit",
      );
      expect((await reader.edit(sent.landed, "Sample: finished")).status).toBe(200);
      for (const name of ["approved", "landed", "claimed", "removed", "deletedEarly"])
        expect((await reader.delete(sent[name])).status, name).toBe(200);
      expect(published()).toEqual(["unmailedReply", "byRule"]);
    });
  },
);
