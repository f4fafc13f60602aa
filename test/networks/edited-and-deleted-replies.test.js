import { describe, expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { times } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { announced, NETWORKS } from "../support/networks.js";
import { DAY, HOUR } from "../support/time.js";

/* What becomes of a comment when its reply is edited or deleted on the network. */

async function withPublished(Network, count = 1, settings) {
  const site = await announced(Network, settings);
  const written = times(count, (index) => site.reply(`writer${index}`, `Reply ${index}`));
  await site.publishAll();
  return { ...site, site, written };
}

const failing =
  (status, body = { error: "A sample" }) =>
  () =>
    Response.json(body, { status });

describe.each(NETWORKS)("on %s", (name, Network) => {
  test("a reply that is deleted goes from git and from the store", async () => {
    const { app, network, written, nextHour, texts } = await withPublished(Network, 2);
    network.delete(written[0]);
    await nextHour();
    expect(texts()).toEqual(["Reply 1"]);
    await nextHour();
    expect(app.blobs.dump()).not.toMatch(/Reply 0|writer0/);
  });

  test("one that is deleted while it waits can no longer be approved", async () => {
    const { app, network, reply, nextHour } = await announced(Network);
    const written = reply("ada", "Oops");
    const [id] = await nextHour();
    network.delete(written);
    await nextHour();
    expect((await app.approve(id)).body).toContain("Its writer deleted this comment");
  });

  test("replies under a deleted one stay", async () => {
    const { network, written, reply, publishAll, nextHour, texts } = await withPublished(Network);
    reply("bob", "An answer", { to: written[0] });
    await publishAll();
    network.delete(written[0]);
    await nextHour();
    expect(texts()).toEqual(["An answer"]);
  });

  test("replies stay when the announcement is deleted, and go when they are", async () => {
    const { network, announcement, written, nextHour, texts } = await withPublished(Network, 2);
    network.delete(announcement);
    await nextHour();
    network.delete(written[0]);
    await nextHour(12 * HOUR);
    expect(texts()).toEqual(["Reply 1"]);
  });

  test.each([
    ["an outage", failing(503)],
    ["a 429", failing(429)],
    ["a demand to sign in", failing(401)],
    ["a proxy's 404", () => new Response("<h1>Not found</h1>", { status: 404 })],
    ["an empty answer", failing(200, {})],
    ["a dropped connection", () => Response.error()],
  ])(
    "%s about a missing reply removes nothing, and it is asked about again",
    async (_what, fault) => {
      const { network, written, nextHour, texts } = await withPublished(Network);
      network.delete(written[0]);
      network.intercept = ({ url }, proceed) =>
        /statuses\/\d+$|getPosts/.test(url) ? fault() : proceed();
      await nextHour();
      expect(texts()).toEqual(["Reply 0"]);
      network.mend();
      await nextHour();
      expect(texts()).toEqual([]);
    },
  );

  test("a server that says “not found” to everything removes nothing", async () => {
    const { network, nextHour, texts } = await withPublished(Network);
    network.intercept = failing(404, { error: "NotFound" });
    await nextHour();
    expect(texts()).toEqual(["Reply 0"]);
  });

  test("a server that lists the profile and calls every post gone removes nothing", async () => {
    const { network, nextHour, texts } = await withPublished(Network);
    network.intercept = ({ url }, proceed) => {
      if (url.includes("getPosts")) return Response.json({ posts: [] });
      return /statuses\/|getPostThread/.test(url)
        ? failing(404, { error: "NotFound" })()
        : proceed();
    };
    await nextHour();
    expect(texts()).toEqual(["Reply 0"]);
  });

  test("many that go while they wait are not erased, and their forms warn of it", async () => {
    const { network, reply, nextHour, waiting } = await announced(Network);
    const written = times(6, (index) => reply("ada", `Reply ${index}`));
    await nextHour();
    network.delete(...written);
    await nextHour();
    const warned = (await waiting()).filter(({ warnings }) =>
      warnings.join().includes("went missing"),
    );
    expect(warned).toHaveLength(6);
  });

  test("a deletion that GitHub could not take is carried out in the next run", async () => {
    const { app, network, written, nextHour, texts } = await withPublished(Network);
    network.delete(written[0]);
    app.github.fail("PUT", failing(401));
    await nextHour();
    app.github.mend();
    network.intercept = failing(503);
    await nextHour();
    expect(texts()).toEqual([]);
  });

  test("an edit waits, and the old text stays up until it is approved", async () => {
    const { app, network, written, nextHour, published } = await withPublished(Network);
    const [before] = published();
    network.edit(written[0], "Better");
    const [id] = await nextHour();
    expect(published()).toEqual([before]);
    await app.approve(id);
    const changes = { markdown: "Better", comment: "<p>Better</p>", edited: expect.any(String) };
    expect(published()).toEqual([{ ...before, ...changes }]);
  });

  test("an edit of one that waits must be seen before it is approved", async () => {
    const { app, network, reply, nextHour } = await announced(Network);
    const written = reply("ada", "Kind");
    const [id] = await nextHour();
    network.edit(written, "Rude");
    await nextHour();
    expect((await app.approve(id)).status).toBe(409);
  });

  test("a rejected edit does not come again", async () => {
    const { app, network, written, nextHour } = await withPublished(Network);
    network.edit(written[0], "Rude");
    await app.reject((await nextHour())[0]);
    expect(await nextHour()).toEqual([]);
  });

  test("an edit that is taken back and made again waits again", async () => {
    const { network, written, nextHour, waitingTexts } = await withPublished(Network);
    for (const text of ["Better", "Reply 0", "Better"]) {
      network.edit(written[0], text);
      await nextHour();
    }
    expect(await waitingTexts()).toEqual(["Better"]);
  });

  test("a writer's new name does not bring back what the moderator has cut", async () => {
    const { app, network, reply, nextHour } = await announced(Network);
    reply("ada", "Call 555");
    await app.approve((await nextHour())[0], { comment: "Call" });
    network.profiles.ada = { name: "Sample other" };
    expect(await nextHour()).toEqual([]);
  });

  describe("when many go at once", () => {
    async function afterManyHaveGone() {
      const site = await withPublished(Network, 7, { POSTBAG_DEPLOYS_PER_MONTH: "unlimited" });
      const { app, network, written } = site;
      network.delete(...written.slice(1));
      await site.nextHour();
      const boxes = dom((await app.desk("/gone")).body).querySelectorAll("[name=id]");
      const ids = [...boxes].map((box) => ["id", box.getAttribute("value")]);
      const answer = (action) =>
        app.post("/postbag/desk/gone", [["action", action], ...ids], { cookie: app.cookie });
      return { ...site, answer };
    }

    test("none is removed, and the owner is asked by mail and on the desk", async () => {
      const { app, texts } = await afterManyHaveGone();
      expect(texts()).toHaveLength(7);
      expect(linkIn(app.mails.at(-1))).toBe(`${app.url}/postbag/desk/gone`);
      expect((await app.desk()).body).toContain(`6 replies gone from ${name}`);
    });

    test("the owner can remove them", async () => {
      const { answer, texts } = await afterManyHaveGone();
      await answer("remove");
      expect(texts()).toEqual(["Reply 0"]);
    });

    test("the owner can keep them, and is not asked again", async () => {
      const { app, answer, nextHour, texts } = await afterManyHaveGone();
      await answer("keep");
      const mails = app.mails.length;
      await nextHour(2 * DAY);
      expect(texts()).toHaveLength(7);
      expect(app.mails.length).toEqual(mails);
    });

    test("one that is kept, comes back outside the list and is then deleted, goes", async () => {
      const { answer, network, announcement, written, nextHour, texts } = await afterManyHaveGone();
      await answer("keep");
      network.delete(announcement);
      written[1].isDeleted = false;
      await nextHour(2 * DAY);
      network.delete(written[1]);
      await nextHour(DAY);
      expect(texts()).not.toContain("Reply 1");
    });

    test("the question is void once they are back", async () => {
      const { app, written, nextHour } = await afterManyHaveGone();
      for (const reply of written) reply.isDeleted = false;
      await nextHour();
      expect((await app.desk()).body).not.toContain("gone from");
    });
  });
});

test("on Mastodon, a reply that newer ones push out of the list stays", async () => {
  const { written, reply, nextHour, texts } = await withPublished(Mastodon, 2);
  times(60, () => reply("ada", "Private", { to: written[0], visibility: "private" }));
  await nextHour();
  expect(texts()).toHaveLength(2);
});

test("on Mastodon, a writer who adds #nobot to their profile is taken off the site", async () => {
  const { network, nextHour, texts } = await withPublished(Mastodon);
  network.profiles.writer0 = { about: "#nobot" };
  await nextHour();
  expect(texts()).toEqual([]);
});

test("on Bluesky, a label that comes later waits as an edit with a content warning", async () => {
  const { written, nextHour, waitingTexts } = await withPublished(Bluesky);
  written[0].warning = "porn";
  await nextHour();
  expect(await waitingTexts()).toEqual(["Content warning: porn\n\nReply 0"]);
});

describe("where a network's answer may be housekeeping or a break", () => {
  test("replies that Mastodon forgets one by one after 30 days stay, and the owner is asked", async () => {
    const { app, network, written, nextHour, texts } = await withPublished(Mastodon, 9);
    await nextHour(30 * DAY);
    for (const reply of written) {
      network.delete(reply);
      await nextHour(7 * DAY);
    }
    expect(texts()).toHaveLength(9);
    expect(app.mails.at(-1).subject).toContain("replies gone from Mastodon");
    expect((await app.desk("/gone")).body).toContain(`href="${network.addressOf(written[0])}"`);
  });

  test("a reply stays while its Bluesky account is deactivated, and the question ends with that", async () => {
    const { app, network, nextHour, texts } = await withPublished(Bluesky);
    network.profiles.writer0 = { isDeactivated: true };
    await nextHour();
    expect((await app.desk()).body).toContain("1 reply gone from Bluesky");
    network.profiles.writer0 = {};
    await nextHour();
    expect(texts()).toEqual(["Reply 0"]);
    expect((await app.desk()).body).not.toContain("gone from Bluesky");
  });

  test("a reply that was rejected does not come again when its account does", async () => {
    const { app, network, reply, nextHour } = await announced(Bluesky);
    reply("ada", "Turned down");
    await app.reject((await nextHour())[0]);
    network.profiles.ada = { isDeactivated: true };
    await nextHour();
    network.profiles.ada = {};
    expect([...(await nextHour()), ...(await nextHour(DAY))]).toEqual([]);
  });

  test.each(NETWORKS)(
    "on %s, a reply that comes back after it was removed waits again",
    async (_name, Network) => {
      const { app, network, written, nextHour, texts } = await withPublished(Network);
      network.delete(written[0]);
      await nextHour();
      expect(texts()).toEqual([]);
      written[0].isDeleted = false;
      await nextHour();
      await app.approve((await nextHour(DAY))[0]);
      expect(texts()).toEqual(["Reply 0"]);
    },
  );
});
