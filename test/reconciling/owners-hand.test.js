import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { visitor } from "../support/browser/live-site.js";
import { browserTest, follow, inspect, inspectMail } from "../support/browser/pages.js";
import { deploy, idIn, KITES, OWNER, TOKEN } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { deployWorker } from "../support/other-hosts.js";
import { Reader } from "../support/reader.js";
import { EleventySite, post } from "../support/sites/eleventy-site.js";
import { DAY, HOUR, MINUTE, skipAhead } from "../support/time.js";

/* The owner changes git and deploys by hand. Each build is Eleventy's, of a real repository with those commits. */

async function ownedSite(host = deploy) {
  // A build reads the real clock, so the story begins in the past.
  skipAhead(-100 * DAY);
  const app = await host({ POSTBAG_DEPLOYS_PER_MONTH: "unlimited" });
  const { github } = app;
  const reader = new Reader(app);
  const site = {
    app,
    github,
    reader,
    /** Deploys the branch as it is now, and returns that deploy's files. */
    async build() {
      const checkout = new EleventySite();
      await checkout.git("init", "--quiet", "--initial-branch=main");
      for (const { changes, message, at } of github.commits) {
        for (const [file, content] of Object.entries(changes)) {
          if (content === undefined) rmSync(`${checkout.path}/${file}`);
          else checkout.write({ [file]: content });
        }
        await checkout.git("add", "--all");
        const identity = ["-c", "user.name=Sample", "-c", "user.email=sample@example.org"];
        const env = { GIT_COMMITTER_DATE: new Date(at).toISOString() };
        await checkout.must("git", [...identity, "commit", "--allow-empty", "-m", message], {
          env,
        });
      }
      await checkout.goLive(app);
      return app.site.files;
    },
    async later(wait = HOUR) {
      skipAhead(wait);
      expect((await app.upkeep()).status).toBe(200);
    },
    /** The owner commits, a minute after whatever came before. */
    push(changes = { "notes.txt": String(Date.now()) }, message = undefined) {
      skipAhead(MINUTE);
      github.commit(changes, message);
    },
    revert: () => site.push(github.commits.at(-1).before, "Revert it"),
    async publish(fields) {
      const form = { "form-name": "comments", path: "posts/kites", comment: "Sample words" };
      const sent = reader.sign({ ...form, ...fields });
      await app.post("/postbag/thanks/", sent.fields);
      sent.id = idIn(app.mails.at(-1));
      await app.approve(sent.id);
      await site.build();
      await site.later();
      return { ...sent, commentId: github.comments().at(-1).id };
    },
    async publishWithSubscriber() {
      const sent = await site.publish({ email: "reader@example.org", notify: "on" });
      await app.post(linkIn(app.mails.at(-1)), {});
      return sent;
    },
    texts: () => github.published().map(({ markdown }) => markdown),
    statusOf: async (sent) => (await reader.ask(sent)).json().comments[0].status,
    notices: () => app.mails.filter(({ subject }) => subject.startsWith("Git has lost")),
    answer: (id, action) => app.post("/postbag/desk/lost", { token: TOKEN, id, action }),
  };
  site.push();
  await site.build();
  return site;
}

describe("a removal that the owner has reverted", () => {
  async function reverted() {
    const site = await ownedSite();
    const sent = await site.publishWithSubscriber();
    await (
      await site.app.openPublished(sent.commentId)
    )("remove");
    site.revert();
    return { ...site, sent };
  }

  test("stays reverted, with no notice, and its writer is told that it is published", async () => {
    const { build, later, sent, texts, notices, statusOf } = await reverted();
    await build();
    await later();
    expect(texts()).toEqual(["Sample words"]);
    expect(notices()).toEqual([]);
    expect(await statusOf(sent)).toBe("published");
  });

  test("can be deleted through the link in its writer's mail", async () => {
    const { app, texts } = await reverted();
    const [link] = /\S+delete=\S+/.exec(app.mails.at(-1).text);
    expect((await app.get(link)).body).toContain("<form");
    await app.post(link, {});
    expect(texts()).toEqual([]);
  });

  test("can be deleted by its writer at once", async () => {
    const { reader, sent, texts } = await reverted();
    expect((await reader.delete(sent)).status).toBe(200);
    expect(texts()).toEqual([]);
  });
});

describe.each([
  ["Netlify", deploy],
  ["the Worker", deployWorker],
])("on %s, a force-push from an older clone", (_name, host) => {
  test.each([HOUR, 60 * DAY])("%i ms after a writer's deletion does not undo it", async (wait) => {
    const { github, reader, publish, build, later, push, texts, notices } = await ownedSite(host);
    const sent = await publish();
    const clone = github.clone();
    await reader.delete(sent);
    await build();
    await later(wait);
    github.forcePush(clone);
    push();
    await build();
    await later();
    expect(texts()).toEqual([]);
    expect(notices()).toEqual([]);
  });

  test("that drops an approval is told once, and one tap publishes it again", async () => {
    const { app, github, publish, build, later, texts, notices, answer } = await ownedSite(host);
    const clone = github.clone();
    const { commentId } = await publish();
    github.forcePush(clone);
    await build();
    await later();
    await later(DAY);
    expect(notices()).toMatchObject([{ to: [{ address: OWNER }] }]);
    expect((await app.read()).total).toBe(0);
    await answer(commentId, "redo");
    expect(texts()).toEqual(["Sample words"]);
    expect((await app.read()).total).toBe(1);
  });
});

describe("an approval that git has lost", () => {
  async function lost(wait = HOUR) {
    const site = await ownedSite();
    const clone = site.github.clone();
    const sent = await site.publishWithSubscriber();
    await (
      await site.app.openPublished(sent.commentId)
    )("edit", { comment: "Cut words" });
    await site.build();
    await site.later(wait);
    const whole = site.github.clone();
    site.github.forcePush(clone);
    site.push();
    await site.build();
    await site.later();
    return { ...site, sent, whole };
  }

  test("waits again under its old link, in the words that were last published", async () => {
    const { app, sent, texts, statusOf } = await lost();
    expect(textOf((await app.open(sent.id)).body)).toContain("git no longer has that commit");
    expect(await statusOf(sent)).toBe("waiting");
    await app.approve(sent.id);
    expect(texts()).toEqual(["Cut words"]);
    expect((await app.desk()).body).not.toContain("Git has lost");
  });

  test("keeps its subscriber, who is not asked again", async () => {
    const { app, sent } = await lost();
    await app.approve(sent.id, { reply: "An answer" });
    const toReader = app.mails.filter(({ to }) => to[0].address === "reader@example.org");
    expect(toReader.map(({ text }) => text.includes("An answer"))).toEqual([false, true]);
  });

  test("loses its subscriber if the owner leaves it", async () => {
    const { app, sent, answer, texts } = await lost();
    await answer(sent.commentId, "leave");
    expect(texts()).toEqual([]);
    expect(app.blobs.dump()).not.toContain("reader@example.org");
  });

  test("mails no reply twice, however long it has waited", async () => {
    const { app, github, publishWithSubscriber, push, build, later } = await ownedSite();
    const { commentId } = await publishWithSubscriber();
    const clone = github.clone();
    const reply = await app.submit({ parent: commentId, comment: "A reply" });
    await app.approve(reply);
    github.forcePush(clone);
    push();
    await build();
    for (const wait of [HOUR, 40 * DAY]) await later(wait);
    await app.approve(reply);
    const toReader = app.mails.filter(({ to }) => to[0].address === "reader@example.org");
    expect(toReader.filter(({ text }) => text.includes("A reply"))).toHaveLength(1);
  });

  describe("after its text has been erased", () => {
    test("is still told, once, and by its link", async () => {
      const { app, sent, later, notices } = await lost(20 * DAY);
      await later(DAY);
      expect(notices()).toHaveLength(1);
      expect(textOf((await app.desk("/lost")).body)).toContain("Its text is no longer kept");
      expect((await app.open(sent.id)).body).toContain("Git has since lost");
    });

    test("is whole again if the owner pushes the commits back", async () => {
      const { app, github, whole, build, later, notices } = await lost(20 * DAY);
      github.forcePush(whole);
      await build();
      await later();
      expect(app.blobs.dump()).toContain("reader@example.org");
      expect(notices()).toHaveLength(1);
      expect((await app.desk()).body).not.toContain("Git has lost");
    });

    test.each([
      ["the owner leaves it", ({ answer, sent }) => answer(sent.commentId, "leave")],
      ["a month has passed", ({ later }) => later(31 * DAY)],
    ])("loses its subscriber once %s", async (_when, end) => {
      const site = await lost(20 * DAY);
      await end(site);
      expect(site.app.blobs.dump()).not.toContain("reader@example.org");
    });
  });
});

browserTest(
  "a lost pin, edit, reply, removal and approval are each redone with one tap",
  async (phone) => {
    const { app, github, publish, build, later, notices } = await ownedSite();
    const ids = [];
    for (const comment of ["To pin", "To edit", "To remove"])
      ids.push((await publish({ comment })).commentId);
    const clone = github.clone();
    const actions = [
      [0, "pin"],
      [1, "edit", { comment: "Edited" }],
      [0, "reply", { reply: "An answer" }],
      [2, "remove"],
    ];
    for (const [index, action, typed] of actions)
      await (
        await app.openPublished(ids[index])
      )(action, typed);
    await publish({ comment: "To approve. ".repeat(40) });
    const wanted = github.published();
    github.forcePush(clone);
    await build();
    await later();

    const page = await phone({ javaScriptEnabled: false });
    await inspectMail(page, notices()[0], "mail-lost");
    await page.goto(linkIn(notices()[0]));
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");
    await inspect(page, "desk-lost");
    const labels = texts(dom(await page.content()), "[value=redo]");
    expect(labels.toSorted()).toEqual([
      "Edit again",
      "Pin again",
      "Publish again",
      "Publish again",
      "Remove again",
    ]);
    for (const label of labels) await follow(page, label);
    await inspect(page, "desk-lost-none");
    expect(github.published()).toEqual(wanted);
  },
);

test("a post that is deleted and brought back under another name raises no alarm", async () => {
  const { github, publish, push, build, later, notices, statusOf } = await ownedSite();
  const sent = await publish();
  const thread = github.files.get(KITES);
  const steps = [
    { [KITES]: undefined, "posts/kites.md": undefined },
    { "posts/gliders.11tydata.json": thread, "posts/gliders.md": post("Gliders") },
  ];
  for (const changes of steps) {
    push(changes);
    await build();
    await later();
  }
  expect(notices()).toEqual([]);
  expect(await statusOf(sent)).toBe("published");
});

test("a writer can delete from a thread that has been moved to where no page shows it", async () => {
  const { github, reader, publish, push, build } = await ownedSite();
  const sent = await publish();
  push({
    "drafts/kites.11tydata.json": github.files.get(KITES),
    [KITES]: undefined,
    "posts/kites.md": undefined,
  });
  await build();
  expect((await reader.delete(sent)).status).toBe(200);
  expect(github.comments("drafts/kites")).toMatchObject([{ deleted: true }]);
});

test("a broken thread holds up no other comment's comparison", async () => {
  const { app, github, publishWithSubscriber, push, build } = await ownedSite();
  push({ "posts/soup.md": post("Soup") });
  await build();
  for (let count = 0; count < 12; count++) await app.publish({ path: "posts/soup" });
  await publishWithSubscriber();
  push({
    "posts/soup.11tydata.json": "{ broken",
    "posts/soup.md": undefined,
    [KITES]: '{ "comments": [] }',
  });
  await build();
  skipAhead(40 * DAY);
  expect((await app.upkeep()).status).toBe(500);
  expect(app.blobs.dump()).not.toContain("reader@example.org");
  expect(github.text("posts/soup.11tydata.json")).toBe("{ broken");
});

test("a squash that loses nothing says nothing", async () => {
  const { github, publish, push, build, later, notices, texts } = await ownedSite();
  await publish();
  const files = Object.fromEntries(github.files);
  github.forcePush({ files: [], commits: [] });
  push(files, "Everything so far");
  await build();
  await later();
  expect(notices()).toEqual([]);
  expect(texts()).toEqual(["Sample words"]);
  expect(github.commits).toHaveLength(1);
});

describe("after a rollback to before a writer's deletion", () => {
  async function rolledBack(wait) {
    const site = await ownedSite();
    const sent = await site.publish();
    const oldDeploy = site.app.site.files;
    await site.reader.delete(sent);
    await site.build();
    await site.later();
    await site.later(wait);
    site.app.site.files = oldDeploy;
    return site;
  }

  test.each([2, 29])(
    "%i days later, the API and the script hide the comment at once",
    async (days) => {
      const { app } = await rolledBack(days * DAY);
      expect((await app.read()).total).toBe(0);
      const version = (await app.get("/postbag/api/thread")).json().changed["posts/kites"];
      const { html } = (await app.get(`/postbag/api/thread?path=posts/kites&v=${version}`)).json();
      expect(html).toContain("No comments yet");
    },
  );

  test("later than that, they hide it from the next hourly run", async () => {
    const { app, later } = await rolledBack(40 * DAY);
    await later();
    expect((await app.read()).total).toBe(0);
  });

  test("no deploy is triggered to undo the rollback, and the checks name it", async () => {
    const { app, github, later } = await rolledBack(2 * DAY);
    const { length } = github.commits;
    for (const wait of [HOUR, DAY, DAY]) await later(wait);
    expect(github.commits).toHaveLength(length);
    expect(textOf((await app.desk("/checks")).body)).toMatch(/! Deploys.*rolled it back/);
  });
});

test("between a pushed move and its deploy, an approval and a deletion wait, and then follow it", async () => {
  const { app, github, reader, publish, push, build, later, notices } = await ownedSite();
  const sent = await publish();
  const waiting = await app.submit({ comment: "Second" });
  const moved = { "posts/gliders.11tydata.json": github.files.get(KITES), [KITES]: undefined };
  push({ ...moved, "posts/gliders.md": post("Gliders"), "posts/kites.md": undefined });
  expect(textOf((await app.approve(waiting)).body)).toContain("when the site has been built");
  expect((await reader.delete(sent)).status).toBe(502);
  await later(DAY);
  expect(github.files.has(KITES)).toBe(false);

  await build();
  await app.approve(waiting, { path: "posts/gliders" });
  expect((await reader.delete(sent)).status).toBe(200);
  expect(github.published("posts/gliders").map(({ markdown }) => markdown)).toEqual(["Second"]);
  expect(notices()).toEqual([]);
});

describe.each([HOUR, 45 * DAY])("%i ms after a subscriber's comment was published", (wait) => {
  test.each([
    ["the comment", { [KITES]: '{ "comments": [] }' }],
    ["its post and thread", { [KITES]: undefined, "posts/kites.md": undefined }],
  ])(
    "deleting %s by hand erases their address and words, with no notice",
    async (_what, changes) => {
      const { app, publishWithSubscriber, push, build, later, notices } = await ownedSite();
      await publishWithSubscriber();
      await later(wait);
      push(changes);
      await build();
      await later();
      expect(app.blobs.dump()).not.toMatch(/reader@example|Sample words/);
      expect(notices()).toEqual([]);
    },
  );

  test("taking its post down and keeping the thread erases nothing", async () => {
    const { app, github, publishWithSubscriber, push, build, later } = await ownedSite();
    await publishWithSubscriber();
    await later(wait);
    push({
      "drafts/kites.11tydata.json": github.files.get(KITES),
      [KITES]: undefined,
      "posts/kites.md": undefined,
    });
    await build();
    await later();
    expect(app.blobs.dump()).toContain("reader@example.org");
  });
});

test("once changes have settled, an idle hour stays cheap, and a page view reads one record", async () => {
  const { app, github, reader, publish, build, later } = await ownedSite();
  async function costs() {
    const counts = [];
    for (const work of [later, () => app.get("/postbag/api/thread")]) {
      [app.blobs.calls, github.calls] = [[], []];
      await work();
      counts.push({ store: app.blobs.calls.length, github: github.calls.length });
    }
    return counts;
  }
  await publish();
  await reader.delete(await publish({ comment: "To be deleted" }));
  await build();
  for (const wait of [HOUR, DAY, HOUR]) await later(wait);
  const [hour, view] = await costs();
  expect(hour.store).toBeLessThanOrEqual(30);
  expect(hour.github).toBe(0);
  expect(view).toEqual({ store: 1, github: 0 });
});

browserTest(
  "a reader is not told “Deleted” by a store that has forgotten their comment",
  async (phone) => {
    const app = await deploy();
    const site = new EleventySite();
    await site.deployTo(app);
    const reader = await visitor(phone, app);
    await reader.send("Words that stay up");
    await app.approve(app.waiting()[0]);
    await site.deployTo(app);
    await reader.open();
    app.blobs.entries.clear();
    await reader.button("Delete").tap();
    await expect.poll(reader.said).toContain("did not work");
    expect(await reader.page.getByText("Words that stay up").count()).toBe(1);
  },
);
