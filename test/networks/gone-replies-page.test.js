import { expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { Mastodon } from "../stand-ins/networks.js";
import { browserTest, follow, inspect, inspectMail } from "../support/browser/pages.js";
import { KITES, times, TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { announced, NETWORKS } from "../support/networks.js";
import { liveSite, visitor } from "../support/browser/live-site.js";

const onLiveSite = (Network) => announced(Network, {}, (settings) => liveSite({ settings }));

for (const [name, Network] of NETWORKS) {
  browserTest(
    `a reply on ${name} is approved on a phone, shows, and goes when deleted`,
    async (phone) => {
      const { app, network, reply } = await onLiveSite(Network);
      const written = reply("ada", "A sample reply, with *stars* and a link: ", {
        link: "https://example.org/a/long/way/to/kites",
        picture: "A red kite over a beach",
      });
      await app.upkeep();

      const page = await phone();
      await inspectMail(page, app.mails[0], `network-mail-${name}`);
      await page.goto(linkIn(app.mails[0]));
      await inspect(page, `network-form-${name}`);
      await page.getByLabel("Token").fill(TOKEN);
      await follow(page, "Approve");

      const reader = await visitor(phone, app);
      const origin = reader.page.getByRole("link", { name: `on ${name}` });
      expect(await origin.getAttribute("href")).toBe(network.addressOf(written));
      await inspect(reader.page, `network-thread-${name}`, ".postbag");

      network.delete(written);
      await app.upkeep();
      await reader.open();
      expect(await reader.page.getByText("A sample reply").count()).toBe(0);
    },
  );
}

browserTest("on a phone, the owner keeps one of many replies that are gone", async (phone) => {
  const { app, network, reply, publishAll, texts } = await onLiveSite(Mastodon);
  const written = times(6, (index) => reply(`writer${index}`, `Sample reply ${index}`));
  await publishAll();
  network.delete(...written);
  await app.upkeep();

  const page = await phone();
  await inspectMail(page, app.mails.at(-1), "gone-mail");
  await page.goto(linkIn(app.mails.at(-1)));
  await page.getByLabel("Token").fill(TOKEN);
  await follow(page, "Sign in");
  await inspect(page, "gone-question");
  await page.getByLabel("Sample writer2").uncheck();
  await follow(page, "Remove selected");
  await inspect(page, "gone-removed");
  await follow(page, "Waiting");
  await inspect(page, "gone-on-desk");
  await follow(page, "Remove or keep");
  await follow(page, "Keep selected");
  expect(texts()).toEqual(["Sample reply 2"]);
});

test.each([
  ["https://far.example/@ada/1", "auf Mastodon"],
  ["https://www.blog.example/notes/1", "auf blog.example"],
  ["javascript:alert(1)", undefined],
  ["disqus", undefined],
])("on a German page, the source %s reads %s", async (source, words) => {
  const comments = [{ id: "a", date: "2026-01-01", source, comment: "<p>A sample</p>" }];
  const site = new EleventySite({ [KITES]: { comments } }, { locale: "de" });
  await site.build();
  expect(dom(site.page()).querySelector(".postbag-source")?.textContent.trim()).toBe(words);
});
