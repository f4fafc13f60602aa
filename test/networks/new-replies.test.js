import { describe, expect, test } from "vitest";
import { Bluesky, Mastodon, PICTURE } from "../stand-ins/networks.js";
import { deploy, times } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { announced, NETWORKS } from "../support/networks.js";
import { DAY } from "../support/time.js";

describe.each(NETWORKS)("on %s", (name, Network) => {
  test("a reply is mailed, and once approved is in git with its source and its date", async () => {
    const { reply, network, publishAll } = await announced(Network);
    const written = reply("ada", "Nice kite");
    expect(await publishAll()).toEqual([
      {
        id: expect.any(String),
        date: new Date(written.at).toISOString(),
        name: "Sample ada",
        url: expect.stringMatching(/^https:.*ada$/),
        source: network.addressOf(written),
        comment: "<p>Nice kite</p>",
        markdown: "Nice kite",
      },
    ]);
  });

  test("a reply comes once, however often it is read", async () => {
    const { app, reply, nextHour } = await announced(Network);
    reply("ada", "Nice kite");
    await Promise.all([app.upkeep(), app.upkeep()]);
    await nextHour();
    expect(app.mails).toHaveLength(1);
  });

  test("two replies with the same words are two comments", async () => {
    const { reply, publishAll } = await announced(Network);
    times(2, () => reply("ada", "Yes"));
    expect(await publishAll()).toHaveLength(2);
  });

  test("a reply keeps its parent, though it is approved first", async () => {
    const { app, reply, nextHour, published } = await announced(Network);
    reply("bob", "An answer", { to: reply("ada", "A question") });
    for (const id of (await nextHour()).reverse()) await app.approve(id);
    const [question, answer] = ["A question", "An answer"].map((text) =>
      published().find(({ markdown }) => markdown === text),
    );
    expect(answer.parent).toBe(question.id);
  });

  test("a reply twelve levels down comes too", async () => {
    const { announcement, reply, publishAll } = await announced(Network);
    times(12, String).reduce((to, text) => reply("ada", text, { to }), announcement);
    expect(await publishAll()).toHaveLength(12);
  });

  test("only the owner's own get the badge", async () => {
    const { network, reply, publishAll } = await announced(Network);
    network.profiles = { ada: { name: "Sample me" }, me: { about: "#nobot" } };
    reply("me", "Mine", { to: reply("ada", "Not mine") });
    const badged = (await publishAll()).filter(({ isAuthorReply }) => isAuthorReply);
    expect(badged.map(({ markdown }) => markdown)).toEqual(["Mine"]);
  });

  test("a warning stands before the text, a link is whole, and a picture is a link", async () => {
    const { reply, publishAll } = await announced(Network);
    const link = "https://long.example/a/very/long/address_(sample)?a=1&b=2";
    reply("ada", "Grüße 🪁 ", { link, warning: "nudity", picture: "A red kite" });
    const page = dom((await publishAll())[0].comment);
    const links = [...page.querySelectorAll("a")].map((a) => decodeURI(a.getAttribute("href")));
    expect(links).toEqual([link, PICTURE]);
    expect([...page.querySelectorAll("p")].map(({ textContent }) => textContent)).toEqual([
      "Content warning: nudity",
      expect.stringMatching(/^Grüße 🪁 (https:..)?long.example/),
      "Attachment: A red kite",
    ]);
  });

  test("no rule publishes one", async () => {
    const rules = { POSTBAG_PUBLISH_WITHIN_DAYS: "7", POSTBAG_TRUST_AFTER: "1" };
    const { app, reply, publishAll, nextHour, texts } = await announced(Network, rules);
    app.listPosts({ "posts/kites": { date: new Date().toISOString() } });
    reply("ada", "First");
    await publishAll();
    reply("ada", "Second");
    await nextHour();
    expect(texts()).toEqual(["First"]);
  });

  test("the moderation form says where it came from, and that git keeps it", async () => {
    const { app, reply, nextHour } = await announced(Network);
    reply("ada", "Nice kite");
    const { body } = await app.open((await nextHour())[0]);
    expect(body).toMatch(new RegExp(`written on ${name}.*history keeps it`));
  });

  test.each(["#nobot", "No bridges: #NoBridge."])(
    "nothing comes from a profile with “%s”",
    async (about) => {
      const { network, reply, nextHour, waitingTexts } = await announced(Network);
      network.profiles.ada = { about };
      reply("bob", "Public", { to: reply("ada", "Not for bots") });
      await nextHour();
      expect(await waitingTexts()).toEqual(["Public"]);
    },
  );

  test("what was rejected never comes again, though it is edited and its text erased", async () => {
    const { app, network, reply, nextHour, waiting } = await announced(Network);
    const written = reply("ada", "Rude");
    await app.reject((await nextHour())[0]);
    network.edit(written, "Still rude");
    for (let run = 0; run < 3; run++) await nextHour(20 * DAY);
    expect(await waiting()).toEqual([]);
  });

  test("what was removed never comes again, though it is edited", async () => {
    const { app, network, reply, publishAll, nextHour, waiting } = await announced(Network);
    const written = reply("ada", "Rude");
    await (
      await app.openPublished((await publishAll())[0].id)
    )("remove");
    network.edit(written, "Still rude");
    await nextHour();
    expect(await waiting()).toEqual([]);
  });

  test("blocking a sender works by their account, whatever they call themselves", async () => {
    const { app, network, reply, nextHour, waitingTexts } = await announced(Network);
    reply("ada", "Rude");
    await app.reject((await nextHour())[0], { block: "on" });
    network.profiles = { ada: { name: "Sample other" }, bob: { name: "Sample ada" } };
    reply("ada", "Rude again");
    reply("bob", "Kind");
    await nextHour();
    expect(await waitingTexts()).toEqual(["Kind"]);
  });

  test("a reply needs no address where the form does", async () => {
    const { reply, nextHour } = await announced(Network, { POSTBAG_REQUIRE: "name,email" });
    reply("ada", "Nice kite");
    expect(await nextHour()).toHaveLength(1);
  });

  test("a reply on a closed post is set aside", async () => {
    const { app, reply, nextHour } = await announced(Network);
    app.listPosts({ "posts/kites": { closed: true } });
    reply("ada", "Too late");
    await nextHour();
    expect((await app.desk("/blocked")).body).toContain("Too late");
  });

  test("a link to another site, to no post, or in a repost announces nothing", async () => {
    const { app, network, nextHour } = await announced(Network);
    for (const to of [
      network.announce("https://other.example/kites/"),
      network.announce(`${app.url}/about/`),
      network.write("bob", "Read ", { link: `${app.url}/kites/`, isReposted: true }),
    ])
      network.write("ada", "Elsewhere", { to });
    expect(await nextHour()).toEqual([]);
  });

  test("a post that is announced before it is deployed is found afterwards", async () => {
    const { app, network, nextHour, publishAll, texts } = await announced(Network);
    network.write("ada", "Early", { to: network.announce(`${app.url}/new?utm_source=x#top`) });
    await nextHour();
    app.listPosts({ "posts/new": {} });
    await publishAll();
    expect(texts("posts/new")).toEqual(["Early"]);
  });

  test("replies to an announcement in another's thread go to their own post", async () => {
    const { app, reply, publishAll, texts } = await announced(Network);
    reply("ada", "On kites");
    reply("ada", "On soup", { to: reply("me", "Next: ", { link: `${app.url}/soup/` }) });
    await publishAll();
    expect(texts()).toEqual(["On kites"]);
    expect(texts("posts/soup")).toEqual(["On soup"]);
  });

  test("the owner's link to the same post, in its thread, is a reply like any other", async () => {
    const { app, reply, publishAll } = await announced(Network);
    reply("ada", "Thanks", { to: reply("me", "Mended: ", { link: `${app.url}/kites/#end` }) });
    const [own, answer] = await publishAll();
    expect(answer.parent).toBe(own.id);
  });

  test("replies follow a post that has a new address and a new key", async () => {
    const { app, reply, publishAll, texts } = await announced(Network);
    reply("ada", "Before");
    const [{ id }] = await publishAll();
    app.listPosts({ "posts/renamed": {} });
    app.site.files.set("/postbag/threads/ids.json", JSON.stringify({ "posts/renamed": [id] }));
    reply("bob", "After");
    await publishAll();
    expect(texts("posts/renamed")).toEqual(["After"]);
  });

  test("a new profile is read a year back, over several runs", async () => {
    const { app, network, nextHour, waitingTexts } = await announced(Network);
    const daysAgo = (days) => ({ at: Date.now() - days * DAY });
    times(300, (day) => network.write("me", "Chat", daysAgo(day)));
    for (const days of [350, 380])
      network.write("ada", `${days}`, { to: network.announce(`${app.url}/soup/`, daysAgo(days)) });
    for (let run = 0; run < 3; run++) await nextHour();
    expect(await waitingTexts()).toEqual(["350"]);
  });

  test("an announcement is found though many posts have followed it since the last run", async () => {
    const { app, network, nextHour } = await announced(Network);
    await nextHour();
    network.write("ada", "On soup", { to: network.announce(`${app.url}/soup/`) });
    times(70, () => network.write("me", "Chat"));
    expect(await nextHour()).toHaveLength(1);
  });
});

test("on Mastodon, an unlisted or local reply stays there", async () => {
  const { reply, nextHour } = await announced(Mastodon);
  reply("ada", "Unlisted", { visibility: "unlisted" });
  reply("ada", "Local", { fields: { local_only: true } });
  expect(await nextHour()).toEqual([]);
});

test("on Mastodon, a reply to a private one stands by itself", async () => {
  const { reply, publishAll } = await announced(Mastodon);
  reply("bob", "Public", { to: reply("ada", "Private", { visibility: "private" }) });
  expect((await publishAll()).map(({ parent }) => parent)).toEqual([undefined]);
});

test.each([null, "javascript:alert(1)", "https://social.example/@me/901"])(
  "on Mastodon, a reply whose url is %s is known by its uri",
  async (url) => {
    const { reply, publishAll } = await announced(Mastodon);
    reply("ada", "Nice kite", { fields: { url } });
    expect((await publishAll())[0].source).toBe("https://far.example/users/ada/statuses/902");
  },
);

test("on Mastodon, a reply's url may have a www that its uri lacks", async () => {
  const { reply, publishAll } = await announced(Mastodon);
  const url = "https://www.far.example/@ada/post/abc";
  reply("ada", "Nice kite", { fields: { url } });
  expect((await publishAll())[0].source).toBe(url);
});

test("on Mastodon, one malformed reply hides no other", async () => {
  const { reply, nextHour } = await announced(Mastodon);
  reply("ada", "Odd", { fields: { account: null } });
  reply("bob", "Fine");
  expect(await nextHour()).toHaveLength(1);
});

test("on Bluesky, a hidden reply stays out when an answer lacks the list of those", async () => {
  const { network, reply, nextHour } = await announced(Bluesky);
  reply("ada", "Hidden", { isHidden: true });
  await nextHour();
  network.hasThreadgate = false;
  reply("bob", "Fine");
  expect(await nextHour()).toHaveLength(1);
});

test("on Bluesky, no reply is taken while it cannot be learnt whom the owner has blocked", async () => {
  const { network, reply, nextHour } = await announced(Bluesky);
  reply("ada", "A sample");
  network.intercept = ({ url }, proceed) =>
    url.includes("getRelationships") ? new Response("", { status: 500 }) : proceed();
  expect(await nextHour()).toEqual([]);
  network.mend();
  expect(await nextHour()).toHaveLength(1);
});

test("without the settings, the hourly run keeps nothing about networks", async () => {
  const app = await deploy();
  await app.upkeep();
  expect(app.blobs.keys("").filter((key) => key.includes("networks"))).toEqual([]);
});
