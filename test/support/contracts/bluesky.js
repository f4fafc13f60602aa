import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { deploy, times } from "../deployment.js";
import { dom, texts as textsIn } from "../dom.js";
import { ROOT } from "../folders.js";
import { following } from "../networks.js";
import { DAY } from "../time.js";

/**
 * What holds on Bluesky. It runs against the stand-in and against Bluesky's own servers, so that the two cannot
 * drift apart. `join` gives a network with an owner who has posted nothing, and names that profile in the settings.
 */
export function blueskyContract(join) {
  async function announced() {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "500" });
    return following(app, await join());
  }

  describe("replies", () => {
    test("arrive with their parents, their links and the owner's badge", async () => {
      const { reply, publishAll } = await announced();
      const first = await reply("ada", "Schöne Drachen 🪁 ", {
        link: "https://example.org/kites?a=1",
      });
      await reply("me", "Thanks", { to: first });
      const published = await publishAll();
      const [parent, child] = ["Sample ada", "Sample me"].map((name) =>
        published.find((one) => one.name === name),
      );
      expect(parent.markdown).toMatch(
        /^Schöne Drachen 🪁 \[.*\]\(https:\/\/example.org\/kites\?a=1\)$/u,
      );
      expect(child).toMatchObject({ parent: parent.id, isAuthorReply: true });
    });

    test.each([
      ["a gallery", { gallery: times(5, (index) => `Picture ${index}`) }, 5],
      ["a picture", { picture: "Picture 0" }, 1],
    ])("with %s have a link for each picture, with its description", async (_, embed, count) => {
      const { reply, publishAll } = await announced();
      await reply("ada", "Look", embed);
      const [{ comment }] = await publishAll();
      expect(textsIn(dom(comment), "a")).toEqual(
        times(count, (index) => `Attachment: Picture ${index}`),
      );
    });

    test("are left out if hidden or under that, not for visitors, or from a profile with #nobot", async () => {
      const { network, reply, publishAll, texts } = await announced();
      await network.setProfile("cat", { hidesFromVisitors: true });
      await network.setProfile("dan", { about: "Kites. #nobot" });
      const hidden = await reply("ada", "Hidden");
      await reply("bob", "Under it", { to: hidden });
      await network.hide(hidden);
      for (const by of ["cat", "dan", "bob"]) await reply(by, `By ${by}`);
      await publishAll();
      expect(texts()).toEqual(["By bob"]);
    });

    test.each(["hide", "delete"])("go from the site after %s", async (verb) => {
      const { network, reply, publishAll, nextHour, texts } = await announced();
      const written = await reply("ada", "Soon gone");
      await reply("bob", "Stays");
      await publishAll();
      await network[verb](written);
      await nextHour(DAY);
      expect(texts()).toEqual(["Stays"]);
    });

    test("stay while their writer's account is deactivated, and the owner is asked", async () => {
      const { app, network, reply, publishAll, nextHour, texts } = await announced();
      await reply("ada", "A sample");
      await publishAll();
      await network.setProfile("ada", { isDeactivated: true });
      await nextHour(DAY);
      expect((await app.desk()).body).toContain("1 reply gone from Bluesky");
      await network.setProfile("ada", { isDeactivated: false });
      await nextHour(DAY);
      expect((await app.desk()).body).not.toContain("gone from Bluesky");
      expect(texts()).toEqual(["A sample"]);
    });
  });

  describe.each([
    ["blocked", { byList: false }],
    ["blocked by a list", { byList: true }],
  ])("a writer who is %s", (_, how) => {
    test("is taken off the site, with direct and nested replies, and no new one arrives", async () => {
      const { network, reply, publishAll, nextHour, texts } = await announced();
      const other = await reply("ada", "Stays");
      await reply("dan", "Direct");
      await reply("dan", "Nested", { to: other });
      expect(await publishAll()).toHaveLength(3);
      await reply("dan", "Not seen yet", { to: other });
      await network.block("dan", how);
      expect(await nextHour(DAY)).toEqual([]);
      expect(texts()).toEqual(["Stays"]);
    });
  });

  describe("an announcement", () => {
    test("can be a card", async () => {
      const { app, network, publishAll, texts } = await announced();
      const to = await network.write("me", "New", { card: `${app.url}/soup/` });
      await network.write("ada", "Tasty", { to });
      await publishAll();
      expect(texts("posts/soup")).toEqual(["Tasty"]);
    });

    test("can be the second post of a thread that began on the feed's next page", async () => {
      const { app, network, publishAll, texts } = await announced();
      const first = await network.write("me", "A thread on soup");
      const to = await network.write("me", "It is here: ", { to: first, link: `${app.url}/soup/` });
      for (let count = 0; count < 49; count++) await network.write("me", "Chatter");
      await network.write("ada", "Tasty", { to });
      await publishAll();
      expect(texts("posts/soup")).toEqual(["Tasty"]);
    });

    test("is not a link in the owner's answer to somebody else", async () => {
      const { app, network, nextHour } = await announced();
      const question = await network.write("ada", "Any recipes?");
      const to = await network.write("me", "Here: ", { to: question, link: `${app.url}/soup/` });
      await network.write("ada", "Thanks", { to });
      expect(await nextHour()).toEqual([]);
    });
  });

  describe("as the manual says, nothing arrives of", () => {
    const manual = readFileSync(`${ROOT}/docs/networks.md`, "utf8").replace(/\s+/g, " ");

    test("an answer to the post above the one with the link", async () => {
      const { app, network, nextHour } = await announced();
      const first = await network.write("me", "A thread on soup");
      await network.write("me", "It is here: ", { to: first, link: `${app.url}/soup/` });
      await network.write("ada", "To the first", { to: first });
      expect(await nextHour()).toEqual([]);
      expect(manual).toContain("answers to the posts above it do not arrive");
    });

    test("a new answer under a deleted reply, while the older ones stay", async () => {
      const { network, reply, publishAll, nextHour, texts } = await announced();
      const deleted = await reply("ada", "Soon gone");
      const to = await reply("bob", "Stays", { to: deleted });
      await publishAll();
      await network.delete(deleted);
      await reply("cat", "New", { to });
      expect(await nextHour(DAY)).toEqual([]);
      expect(texts()).toEqual(["Stays"]);
      expect(manual).toContain("new answers below it do not arrive");
    });
  });

  describe("the AppView itself", () => {
    async function ask(network, method, query) {
      return (
        await fetch(`${network.url}/xrpc/app.bsky.${method}?${new URLSearchParams(query)}`)
      ).json();
    }

    test("leaves a blocked writer's direct reply out with no stub, and keeps their nested one", async () => {
      const { network, announcement, reply } = await announced();
      await reply("dan", "Direct");
      await reply("dan", "Nested", { to: await reply("ada", "Other") });
      await network.block("dan");
      const { thread } = await ask(network, "feed.getPostThread", {
        uri: network.uriOf(announcement),
      });
      const outline = ({ post, replies }) => [post?.record.text, ...replies.map(outline)];
      expect(thread.replies.map(outline)).toEqual([["Other", ["Nested"]]]);
    });

    test("drops, with the filter for own threads, a post whose thread began on the next page", async () => {
      const { network, announcement } = await announced();
      await network.write("me", "Second", { to: announcement });
      await network.write("me", "Newest");
      async function firstPageWith(filter) {
        const query = { actor: process.env.POSTBAG_BLUESKY, limit: 2, filter };
        return (await ask(network, "feed.getAuthorFeed", query)).feed.map(
          ({ post }) => post.record.text,
        );
      }
      expect(await firstPageWith("posts_and_author_threads")).toEqual(["Newest"]);
      expect(await firstPageWith("posts_with_replies")).toEqual(["Newest", "Second"]);
    });
  });
}
