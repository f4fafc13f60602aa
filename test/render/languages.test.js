import { expect, test } from "vitest";
import { LANGUAGES } from "../../src/render/locales.ts";
import { browserTest, follow, inspect, inspectMail } from "../support/browser/pages.js";
import { deploy, KITES } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";
import { linkIn } from "../stand-ins/mailbox.js";
import { entry } from "../support/sample-thread.js";

const slotsIn = (text) => (text.match(/{\w+}/g) ?? []).sort();
const { en } = LANGUAGES;

test.each(Object.entries(LANGUAGES))(
  "%s lacks no label, placeholder or plural form",
  (tag, { count, ...labels }) => {
    const slots = (some) =>
      Object.entries(some).flatMap(([key, text]) =>
        key === "count" ? [] : [[key, text.trim() && slotsIn(text)]],
      );
    expect(Object.fromEntries(slots(labels))).toEqual(Object.fromEntries(slots(en)));
    const { pluralCategories } = new Intl.PluralRules(tag).resolvedOptions();
    expect(Object.keys(count)).toEqual(expect.arrayContaining(["zero", ...pluralCategories]));
    expect(slotsIn(count.other)).toEqual(["{count}"]);
  },
);

test("each page gets its own language, however it names it, and labels override one or all", async () => {
  const marked = (lang) => LAYOUT.replace('lang="en"', `lang="${lang}"`);
  const pages = {
    de: "layout: de.njk",
    au: "layout: au.njk",
    br: "lang: pt_BR",
    tw: "lang: zh-TW",
    sv: "lang: sv",
  };
  const files = Object.entries(pages).flatMap(([name, front]) => [
    [`posts/${name}.md`, post(name, front)],
    [`posts/${name}.11tydata.json`, { comments: [entry("a", "A", { name: "Anonymous" })] }],
  ]);
  const site = await new EleventySite(
    {
      ...Object.fromEntries(files),
      "_includes/de.njk": marked("de"),
      "_includes/au.njk": marked("en-AU"),
    },
    { labels: { reply: "↩", de: { submit: "Ab damit" } } },
  ).build();
  expect(
    Object.keys(pages).map((name) =>
      texts(dom(site.page(name)), "h2, b, time, footer label, [type=submit]"),
    ),
  ).toEqual([
    ["1 Kommentar", "Anonym", "1. Februar 2026", "↩", "Ab damit"],
    ["1 comment", "Anonymous", "1 February 2026", "↩", "Send comment"],
    ["1 comentário", "Anônimo", "1 de fevereiro de 2026", "↩", "Enviar comentário"],
    ["1 則留言", "匿名", "2026年2月1日", "↩", "送出留言"],
    ["1 comment", "Anonymous", "1 februari 2026", "↩", "Send comment"],
  ]);
});

browserTest("the thanks, the mails and their pages are in the post's language", async (phone) => {
  const app = await deploy();
  await new EleventySite({
    "posts/drachen.md": post("Drachen", "lang: de"),
    "posts/soup.md": post("Soup"),
  }).deployTo(app);
  const page = await phone({ javaScriptEnabled: false });
  await page.goto(`${app.url}/drachen/`);
  await page.getByLabel("Kommentar", { exact: true }).fill("Ein Beispiel");
  await page.getByLabel("E-Mail").first().fill("reader@example.org");
  await page.getByLabel("Bei Antworten").check();
  await follow(page, "Kommentar senden");
  expect(await page.getByRole("heading").allInnerTexts()).toEqual(["Vielen Dank"]);
  await inspect(page, "german-thanks");

  await app.approve(app.waiting()[0]);
  expect((await app.get("/postbag/api/thread?path=posts/drachen")).json().html).toContain(
    "1 Kommentar",
  );
  const confirmation = app.mails.at(-1);
  expect(confirmation.subject).toBe("Ihr Kommentar zu „Drachen“ ist veröffentlicht");
  await inspectMail(page, confirmation, "german-mail");
  await page.goto(linkIn(confirmation));
  await follow(page, "Bestätigen");
  await inspect(page, "german-confirmed");
  await app.publish({ path: "posts/drachen", parent: app.github.comments("posts/drachen")[0].id });
  expect(app.mails.at(-1).subject).toBe(
    "Sample reader hat auf Ihren Kommentar zu „Drachen“ geantwortet",
  );
  const unsubscribe = /\S+unsubscribe\S+/.exec(confirmation.text)[0];
  expect(textOf((await app.post(unsubscribe, {})).body)).toContain("Abgemeldet");
  expect(textOf((await app.get(unsubscribe)).body)).toContain("Abgemeldet");
});

test("the option author is the one name on the page, in the file and in the API", async () => {
  const app = await deploy();
  app.github.put(
    KITES,
    JSON.stringify({ comments: [entry("old", "A", { name: "Author", isAuthorReply: true })] }),
  );
  const site = new EleventySite({}, { author: "Sam" });
  await site.deployTo(app);
  await app.approve(await app.submit(), { reply: "Thanks" });
  expect(texts(dom(site.page()), "#comment-old b")[0]).toBe("Sam");
  expect((await app.read()).comments[0].name).toBe("Sam");
  expect(app.github.comments().at(-1).name).toBe("Sam");
});
