import sqlite from "node-sqlite3-wasm";
import { describe, expect, test } from "vitest";
import { NewSite } from "../support/archives.js";

const POSTS = {
  "posts/kites": { title: "Kites", url: "/kites/", date: "2020-03-01T00:00:00.000Z" },
  "posts/news-2019": { title: "News", url: "/a/", date: "2019-05-01T00:00:00.000Z" },
  "posts/news-2020": { title: "News", url: "/b/", date: "2020-03-01T00:00:00.000Z" },
  "posts/tea": { title: "Tea", url: "/entry/2020/03/01/120000" },
};
const siteWith = (files) => new NewSite({ "_site/postbag/posts.json": { posts: POSTS }, ...files });

describe("Movable Type's export", () => {
  const comment = (text, date = "03/02/2020 07:19:22 PM") =>
    `COMMENT:\nAUTHOR: Sample\nEMAIL: private@example.org\nIP: 203.0.113.7\nURL: https://example.org/\nDATE: ${date}\n${text}`;
  const entry = (fields, ...sections) =>
    [
      `AUTHOR: Owner\n${fields}\nDATE: 03/01/2020 11:30:00 PM`,
      "BODY:\n<p>A post</p>",
      ...sections,
      "--------\n",
    ].join("\n-----\n");
  const KITES =
    "TITLE: Flying\nSTATUS: Publish\nBASENAME: x\n\nUNIQUE URL: https://old.example/kites/ ";

  test.each(["\n", "\r\n", "\r", " \n"])(
    "with the line end %j gives its comments, once",
    async (lineEnd) => {
      const text = entry(
        KITES,
        comment("One\nline <b>more</b>\n\nTwo"),
        "PING:\nTITLE: Far\nURL: https://far.example/\nQuoted",
      );
      const site = siteWith({ "export.txt": text.replaceAll("\n", lineEnd) });
      expect(await site.import("export.txt")).toEqual([2, 1, 0, 1, 0]);
      expect(site.comments()).toMatchObject([
        { name: "Sample", url: "https://example.org/", date: "2020-03-02T19:19:22.000Z" },
      ]);
      expect(site.comments()[0].comment).toMatch(/^<p>One<br>\nline <(b|strong)>more.*\n<p>Two/);
      expect(site.read("posts/kites.11tydata.json")).not.toMatch(/private@|203\.0/);
      expect(await site.import("export.txt")).toEqual([2, 0, 1, 1, 0]);
    },
  );

  test("keeps a comment's own lines of hyphens", async () => {
    const site = siteWith({ "export.txt": entry(KITES, comment("A\n-----\nB\n--------\nC")) });
    await site.import("export.txt");
    expect(site.outline()).toEqual(["A\n-----\nB\n--------\nC"]);
  });

  test.each([
    ["03/02/2020 12:05:00 AM", "00:05"],
    ["03/02/2020 12:05:00 PM", "12:05"],
    ["3/2/2020 23:05:00", "23:05"],
  ])("has the date %s at %s", async (date, time) => {
    const site = siteWith({ "export.txt": entry(KITES, comment("Hi", date)) });
    await site.import("export.txt");
    expect(site.comments()[0].date).toBe(`2020-03-02T${time}:00.000Z`);
  });

  test("finds posts with no address, and withholds a draft's comments", async () => {
    const entries = [
      entry("TITLE: Old name\nBASENAME: 2020/03/01/120000", comment("From Hatena")),
      entry("TITLE: News", comment("By title")),
      entry("TITLE: Kites\nSTATUS: Draft", comment("Hidden")),
    ];
    const site = siteWith({ "old/export.txt": entries.join("") });
    expect(await site.import("old")).toEqual([3, 2, 0, 1, 0]);
    expect(site.outline("posts/tea")).toEqual(["From Hatena"]);
    expect(site.outline("posts/news-2020")).toEqual(["By title"]);
  });
});

test("Takeout's posts with no file name are matched by title and date", async () => {
  const entry = (id, date, rest) =>
    `<entry><id>tag:blogger.com,1999:blog-1.post-${id}</id><published>${date}T10:00:00Z</published>${rest}</entry>`;
  const commentedPost = (id, date) =>
    entry(id, date, "<blogger:type>POST</blogger:type><title>News</title>") +
    entry(
      `${id}0`,
      date,
      `<blogger:type>COMMENT</blogger:type><blogger:parent>post-${id}</blogger:parent>
      <author><name>Sample</name></author><content>Of ${date}</content>`,
    );
  const entries = commentedPost(1, "2019-05-01") + commentedPost(2, "2017-01-01");
  const site = siteWith({
    "feed.atom": `<feed xmlns:blogger="http://schemas.google.com/blogger/2018">${entries}</feed>`,
  });
  expect(await site.import("feed.atom")).toEqual([2, 1, 0, 0, 1]);
  expect(site.outline("posts/news-2019")).toEqual(["Of 2019-05-01"]);
});

test("Artalk's database is answered with the command that exports it", async () => {
  const site = new NewSite();
  const database = new sqlite.Database(`${site.path}/artalk.db`);
  database.exec("CREATE TABLE pages (id, key); CREATE TABLE comments (id, content, page_key)");
  database.close();
  await expect(site.import("artalk.db")).rejects.toThrow("Run “artalk export");
});
