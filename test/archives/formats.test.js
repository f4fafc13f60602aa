import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  disqus,
  dsqPost,
  dsqThread,
  NewSite,
  wpComment,
  wpItem,
  wxr,
} from "../support/archives.js";

const KITES = "http://old.example/kites/";
const REL = 'rel="nofollow ugc noopener"';

describe("WordPress", () => {
  test("publishes only approved comments on public posts, and says why the rest are left out", async () => {
    const site = new NewSite({
      "old.xml": wxr(
        wpItem(KITES, [
          wpComment(9, { parent: 2, type: "comment" }),
          wpComment(1, { type: "" }),
          wpComment(2, { approved: "spam", parent: 1 }),
          wpComment(3, { approved: 0 }),
          wpComment(4, { approved: "trash" }),
          wpComment(5, { type: "pingback" }),
          wpComment(6, { date_gmt: "yesterday" }),
        ]),
        wpItem("http://old.example/?p=5", [wpComment(1)], { post_name: "soup" }),
        wpItem(KITES, [wpComment(7)], { post_password: "x" }),
        wpItem(KITES, [wpComment(8)], { status: "private" }),
      ),
    });
    const { stdout } = await site.postbag(["import", "old.xml"]);
    expect(stdout.replace(/\s+/g, " ")).toMatch(
      /10 read 3 imported 0 already there 7 skipped 1 spam 1 unapproved 1 deleted 1 ping 1 unreadable date: old.xml:\d+ \(id 6\) 1 on a password-protected post 1 on a private post 0 unmatched/,
    );
    expect(site.outline()).toEqual(["Comment 9 → Comment 1", "Comment 1"]);
    expect(site.outline("posts/2020-03-01-soup")).toEqual(["Comment 1"]);
    expect([...site.threadFiles().values()].join()).not.toMatch(/private@|203\.0/);
  });

  test("keeps names, sites, dates, the owner's badge, and what the HTML said", async () => {
    const content = `*one*\x0b\ntwo <a href="/here" onclick="x">link</a>\n\n<code>a &lt; b</code><script>x</script>`;
    const site = new NewSite({
      "old.xml": wxr(
        wpItem(KITES, [
          wpComment(1, {
            author: "<![CDATA[Pip &amp; D&#039;Test]]>",
            author_url: "example.org",
            user_id: 7,
            content: `<![CDATA[${content}]]>`,
          }),
          wpComment(2, {
            author: "007",
            author_url: "http://",
            user_id: 8,
            date_gmt: "0000-00-00 00:00:00",
            content: "a &amp;lt; &lt;b&gt;b&lt;/b&gt;",
          }),
        ]),
      )
        .replaceAll("wp:", "press:")
        .replace("xmlns:wp", "xmlns:press"),
    });
    await site.import("old.xml");
    expect(site.comments()).toEqual([
      {
        id: "pkxitftq94",
        date: "2020-01-01T10:00:00.000Z",
        name: "Pip & D'Test",
        url: "https://example.org/",
        isAuthorReply: true,
        imported: true,
        comment: `<p>*one*<br>\ntwo <a href="http://old.example/here" ${REL}>link</a></p>\n<p><code>a &lt; b</code></p>`,
      },
      {
        id: expect.any(String),
        date: "2020-01-01T12:00:00.000Z",
        name: "007",
        imported: true,
        comment: "<p>a &lt; <b>b</b></p>",
      },
    ]);
  });
});

test("Disqus: a page's many threads become one, in any order, plain or gzipped", async () => {
  const links = [
    "https://www.old.example/kites",
    "http://old.example/kites/index.html?utm_source=x&amp;y=1#end",
    "//old.example/%6Bites/",
  ];
  const archive = disqus(
    dsqPost("007", 0, { parent: "7", author: "<username>owner</username>" }),
    dsqPost("7", 1),
    dsqPost("3", 2, { isSpam: true }),
    dsqPost("4", 2, { isDeleted: true }),
    dsqPost("5", 2, { parent: "4" }),
    dsqPost("6", "missing"),
    ...links.map((link, id) => dsqThread(id, link)),
  );
  const site = new NewSite({ "old.xml": archive, download: gzipSync(archive) });
  expect(await site.import("download")).toEqual([6, 3, 0, 2, 1]);
  expect(site.outline()).toEqual(["Comment 007 → Comment 7", "Comment 7", "Comment 5"]);
  expect(site.comments().map(({ name, isAuthorReply }) => [name, isAuthorReply])).toEqual([
    ["owner", true],
    ["Sample", undefined],
    ["Sample", undefined],
  ]);
  expect(await site.import("old.xml")).toEqual([6, 0, 3, 2, 1]);
});

describe("Staticman", () => {
  test("takes every spelling of body, id, parent and date, and keeps ids and names as text", async () => {
    const site = new NewSite({
      "old/kites/1.yml":
        "_id: 1e3\r\nname: null\r\nemail: 0123456789abcdef\r\nmessage: A\r\ndate: 1577872800\r\nreplying_to: ''\r\n",
      "old/kites/2.yml":
        "---\nid: 0xff\nname: yes\nmessage: ''\nbody: B\ndate: 2020-01-01T10:00:01\nreplying_to: null\n---\n",
      "old/kites/3.json": {
        _id: "c",
        name: "Pip &amp; Co",
        comment: "C",
        date: 1577872802000,
        reply_to: "1e3",
        website: "example.org",
      },
      "old/kites/4.yaml":
        "name: 007\nmessage: D\ndate: '2020-01-01T11:00:03.5+01:00'\nreplying_to: 2\n_parent: https://old.example/kites/\n",
      "old/kites/5.yml":
        "_id: e\nmessage: E\ndate: 2020-01-01 10:00:04 +0000\nreplying_to_uid: f\n",
      "old/kites/6.yml":
        "_id: f\nmessage: E\ndate: 2020-01-01 10:00:04 +0000\nreplyToId: '0'\nstray: [1]\n",
      "old/kites/7.yml": "_id: g\nmessage: G\n",
      "old/kites/notes.yml": "unrelated: true\n",
      "old/README.md": "Stray",
    });
    expect(await site.import("old")).toEqual([7, 6, 0, 1, 0]);
    expect(site.outline()).toEqual(["A", "B", "C → A", "D → B", "E → E", "E"]);
    expect(
      site
        .comments()
        .map(({ name }) => name)
        .slice(0, 4),
    ).toEqual(["null", "yes", "Pip & Co", "007"]);
    expect(site.comments().map(({ date }) => date.slice(11, 21))).toEqual([
      "10:00:00.0",
      "10:00:01.0",
      "10:00:02.0",
      "10:00:03.5",
      "10:00:04.0",
      "10:00:04.0",
    ]);
    expect(site.read("posts/kites.11tydata.json")).not.toContain("0123456789abcdef");
    expect(await site.import("old/kites")).toEqual([7, 0, 6, 1, 0]);
  });

  test("finds posts by slug or by Hugo's MD5, and reads both Markdown and HTML", async () => {
    const md5 = createHash("md5").update("blog/茶-żółw/index.md").digest("hex");
    const entry = (message) => ({ name: "Sample", date: "2020-01-01", message });
    const site = new NewSite({
      "old/soup/a.json": entry("*Use* `<b>`"),
      [`old/${md5}/a.json`]: entry(
        '<p>It&#8217;s <a href="https://example.org">here</a></p><script>x</script>',
      ),
      "old/kites/a.json": entry("See [this][1]\n\n[1]: https://example.org/"),
    });
    await site.import("old");
    expect(site.comments("posts/2020-03-01-soup")).toMatchObject([
      { comment: "<p><em>Use</em> <code>&lt;b&gt;</code></p>", markdown: "*Use* `<b>`" },
    ]);
    expect(site.comments("content/blog/茶-żółw/index")[0].comment).toBe(
      `<p>It’s <a href="https://example.org/" ${REL}>here</a></p>`,
    );
    expect(site.comments()[0].comment).toBe(
      `<p>See <a href="https://example.org/" ${REL}>this</a></p>`,
    );
  });
});

test("a site-wide comments.json has its entities undone once, and its twins kept", async () => {
  const record = {
    timestamp: "2021-04-23 10:00:00",
    username: "Zo&euml;",
    comment: "&gt; q\n\n`a &lt; &amp;amp;` &lt;b&gt;",
    post_url: `/${encodeURI("茶-żółw".normalize("NFD"))}`,
  };
  const site = new NewSite({ "comments.json": [record, record, { ...record, timestamp: "" }] });
  expect(await site.import("comments.json")).toEqual([3, 2, 0, 1, 0]);
  expect(site.comments("content/blog/茶-żółw/index")[1]).toMatchObject({
    date: "2021-04-23T10:00:00.000Z",
    name: "Zoë",
    comment:
      "<blockquote>\n<p>q</p>\n</blockquote>\n<p><code>a &lt; &amp;amp;</code> &lt;b&gt;</p>",
  });
});

test("Hugo page bundles have PHP's timestamps, and .yml2 files are unapproved", async () => {
  const file = (offset) =>
    `post_id: https://old.example/kites/\ntimestamp: 2024-10-05 14:03:22.123456${offset}\nauthor: Sample\nemail: private@example.org\nlink: ""\ncomment: |\n  \`&quot;it&#039;s&quot;\`\n`;
  const site = new NewSite({
    "content/renamed/index.md": "A post",
    "content/renamed/comments/a.yml": file(7200),
    "content/renamed/comments/b.yml": file(0),
    "content/renamed/comments/c.yml": file(-18000),
    "content/renamed/comments/d.yml2": file(0),
  });
  expect(await site.import("content")).toEqual([4, 3, 0, 1, 0]);
  expect(site.comments().map(({ date }) => date.slice(11))).toEqual([
    "12:03:22.123Z",
    "14:03:22.123Z",
    "19:03:22.123Z",
  ]);
  expect(site.comments()[0].markdown).toBe('`"it\'s"`');
});

test("tags that a comment only talks about stay text, and so does code in a shortcode", async () => {
  const message = "Wrap it in a <div> and use <br> not <p>.";
  const site = new NewSite({
    "old/kites/a.json": { name: "Sample", date: "2019-01-01", message },
    "old/kites/b.json": { name: "Sample", date: "2019-01-01", message, approved: false },
    "old/wp.xml": wxr(
      wpItem(KITES, [
        wpComment(1, { content: '<![CDATA[[code lang="html"]<p>a &amp; b</p>[/code]]]>' }),
      ]),
    ),
  });
  await site.import("old");
  expect(site.comments().map(({ comment }) => comment)).toEqual([
    "<p>Wrap it in a &lt;div&gt; and use &lt;br&gt; not &lt;p&gt;.</p>",
    "<pre><code>&lt;p&gt;a &amp; b&lt;/p&gt;</code></pre>",
  ]);
});
