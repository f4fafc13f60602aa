import { describe, expect, test } from "vitest";
import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { NewSite } from "../support/archives.js";
import { KITES } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { announced } from "../support/networks.js";

/* webmention.io's export, and how its replies meet those that are read from a network. */

const mention = (fields) => ({
  author: { name: "Sample ada", url: "https://far.example/@ada" },
  url: "https://far.example/@ada/1",
  published: "2024-03-15T06:29:00",
  "wm-received": "2024-03-16T00:00:00Z",
  "wm-source": "https://brid.gy/comment/mastodon/@me@social.example/1/2",
  "wm-target": "https://blog.example/kites/",
  "wm-property": "in-reply-to",
  "wm-private": false,
  content: { html: 'Nice <em>kite</em>\n<a class="u-mention" href="https://a.example/"></a>' },
  ...fields,
});

async function imported(children, files) {
  const site = new NewSite({
    "mentions.jf2": JSON.stringify({ type: "feed", children }),
    ...files,
  });
  return Object.assign(site, { counts: await site.import("mentions.jf2") });
}

test("a reply is imported with its source", async () => {
  expect((await imported([mention()])).comments()).toEqual([
    {
      id: expect.any(String),
      date: "2024-03-15T06:29:00.000Z",
      name: "Sample ada",
      url: "https://far.example/@ada",
      imported: true,
      source: "https://far.example/@ada/1",
      comment: "<p>Nice <em>kite</em></p>",
    },
  ]);
});

test("likes, mentions and private replies are skipped", async () => {
  const others = [
    { "wm-property": "like-of" },
    { "wm-property": "mention-of" },
    { "wm-private": true },
  ];
  expect((await imported(others.map(mention))).counts).toEqual([3, 0, 0, 3, 0]);
});

test("a reply with no date, name or HTML has those of its arrival, its site and its text", async () => {
  const bare = mention({ published: null, author: {}, content: { text: "1 < 2 <b>" } });
  expect((await imported([bare])).comments()).toMatchObject([
    { date: "2024-03-16T00:00:00.000Z", name: "far.example", comment: "<p>1 &lt; 2 &lt;b&gt;</p>" },
  ]);
});

test("of a reply that is there twice, the latest that fits a post is kept", async () => {
  const later = (day, text, page) =>
    mention({ "wm-received": `2024-04-${day}`, content: { text }, "wm-target": page });
  const site = await imported([
    mention({ "wm-target": "https://blog.example/a/twin/" }),
    later(10, "Edited", "https://blog.example/kites/"),
    later(11, "Edited", "https://blog.example/no-post/"),
  ]);
  expect(site.counts[1]).toBe(1);
  expect(site.outline()).toEqual(["Edited"]);
});

test("the owner's own reply gets the badge", async () => {
  const own = mention({ url: "https://social.example/@me/2" });
  const posing = mention({ author: { name: "Me", url: "https://social.example/@me" } });
  const comments = (await imported([own, posing])).comments();
  const badged = comments.filter(({ isAuthorReply }) => isAuthorReply);
  expect(badged.map(({ source }) => source)).toEqual([own.url]);
});

const twice = (text) => encodeURIComponent(encodeURIComponent(text));
const ON_BLUESKY = {
  url: "https://bsky.app/profile/ada.example/post/key2",
  "wm-source": `https://brid.gy/comment/bluesky/did:plc:me/${twice("at://did:plc:me/app.bsky.feed.post/key1")}/${twice("at://did:plc:ada/app.bsky.feed.post/key2")}`,
};

describe.each([
  ["Mastodon", Mastodon, { url: "https://far.example/@ada/902" }],
  ["Bluesky", Bluesky, ON_BLUESKY],
  ["Bluesky, known only by its handle,", Bluesky, { url: ON_BLUESKY.url }],
])("a reply on %s that was imported", (_name, Network, fields) => {
  async function afterImport(profile) {
    const site = await announced(Network);
    site.network.profiles.ada = profile;
    const written = site.reply("ada", "Nice kite");
    const comments = (await imported([mention(fields)])).comments();
    site.app.github.put(KITES, JSON.stringify({ comments }));
    await new EleventySite().deployTo(site.app);
    return { ...site, written, mailed: await site.nextHour() };
  }

  test("does not come again from the network", async () => {
    expect((await afterImport()).mailed).toEqual([]);
  });

  test("goes if its writer has since asked bots to stay away", async () => {
    expect((await afterImport({ about: "#nobot" })).published()).toEqual([]);
  });

  test("is the parent of a new reply to it", async () => {
    const { reply, written, publishAll } = await afterImport();
    reply("bob", "An answer", { to: written });
    const [old, answer] = await publishAll();
    expect(answer.parent).toBe(old.id);
  });

  test("goes when its writer deletes it", async () => {
    const { network, written, nextHour, published } = await afterImport();
    network.delete(written);
    await nextHour();
    expect(published()).toEqual([]);
  });
});

test("a reply that is imported while it waits goes when its writer deletes it", async () => {
  const { app, network, reply, nextHour, published } = await announced(Mastodon);
  const written = reply("ada", "Nice kite");
  await nextHour();
  const comments = (await imported([mention({ url: network.addressOf(written) })])).comments();
  app.github.put(KITES, JSON.stringify({ comments }));
  await new EleventySite().deployTo(app);
  network.delete(written);
  await nextHour();
  expect(published()).toEqual([]);
});

test.each([
  ["Mastodon", Mastodon, { url: "https://far.example/@ada/902" }],
  ["Bluesky", Bluesky, ON_BLUESKY],
])("a reply that has come from %s is not imported again", async (_name, Network, fields) => {
  const { reply, publishAll } = await announced(Network);
  reply("ada", "Nice kite");
  const site = await imported([mention(fields)], { [KITES]: { comments: await publishAll() } });
  expect(site.counts).toEqual([1, 0, 1, 0, 0]);
});

test("a site's cache, with a list for each page, is imported", async () => {
  const site = new NewSite({ "cache.json": { "/kites/": [mention()], "/soup/": [] } });
  expect(await site.import("cache.json")).toEqual([1, 1, 0, 0, 0]);
});
