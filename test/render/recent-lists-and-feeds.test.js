import sax from "sax";
import { expect, test } from "vitest";
import { dom, texts } from "../support/dom.js";
import { EleventySite, post } from "../support/sites/eleventy-site.js";

const on = (day, name, more) => ({
  id: `c${day}`,
  date: `2026-02-0${day}T10:00:00.000Z`,
  name,
  comment: `<p>By <em>${name.replace("&", "&amp;")}</em></p>`,
  ...more,
});

const FILES = {
  "posts/kites.md": post("Kites & <string>", "tags: [outdoors]"),
  "posts/kites.11tydata.json": {
    comments: [on(1, "A"), on(3, "C & D"), on(4, "", { deleted: true })],
  },
  "posts/soup.md": post("Soup", "tags: kitchen"),
  "posts/soup.11tydata.json": { comments: [on(2, "B\u0007")] },
  "all.njk": "{% recentComments 2 %}",
  "tagged.liquid": '{% recentComments 5, "kitchen" %}',
};

/** Throws on anything that is not well-formed. */
function textsIn(xml, tag) {
  const found = [];
  const parser = sax.parser(true);
  parser.onerror = (error) => {
    throw error;
  };
  parser.ontext = (text) => parser.tag?.name === tag && text.trim() && found.push(text);
  parser.onopentag = ({ name, attributes }) =>
    name === tag && attributes.href && found.push(attributes.href);
  parser.write(xml).close();
  return found;
}

test("any page can list the newest comments, of the site or of one tag", async () => {
  const site = await new EleventySite(FILES).build();
  const links = (slug) => dom(site.page(slug)).querySelectorAll("li a");
  expect(texts(dom(site.page("all")), "li a")).toEqual([
    "C & D on Kites & <string>",
    "B\u0007 on Soup",
  ]);
  expect(links("all")[0].getAttribute("href")).toBe("/kites/#comment-c3");
  expect([...links("tagged")].map((link) => link.getAttribute("href"))).toEqual([
    "/soup/#comment-c2",
  ]);
});

test("the site has an Atom feed, and each post one if that is asked for", async () => {
  const site = await new EleventySite(FILES, { postFeeds: true }).build({
    env: { URL: "https://blog.example" },
  });
  const feed = site.read("_site/postbag/feed.xml");
  expect(textsIn(feed, "name")).toEqual(["C & D", "B", "A"]);
  expect(textsIn(feed, "content")[0]).toBe("<p>By <em>C &amp; D</em></p>");
  expect(textsIn(feed, "link")[2]).toBe("https://blog.example/kites/#comment-c3");
  expect(new Set(textsIn(feed, "id")).size).toBe(4);

  const own = dom(site.page("soup")).querySelector('[type="application/atom+xml"]');
  expect(textsIn(site.read(`_site${own.getAttribute("href")}`), "title")).toEqual([
    "Comments on Soup",
    "B on Soup",
  ]);
});
