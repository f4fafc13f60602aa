import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { issoDatabase, jsonLines, NewSite } from "../support/archives.js";
import { Folder } from "../support/folders.js";

/*
 * Each export holds the same thread: Ann's pinned comment, an answer that is left out, and the
 * owner's reply to that answer, which comes first in the file.
 */
const [T1, T2, T3] = [1, 2, 3].map((day) => `2020-01-0${day}T10:00:00.000Z`);
const PRIVATE = { mail: "private@example.org", email: "private@example.org", ip: "203.0.113.7" };
const [MARKDOWN, HTML, SITE] = ["*First*", "<p><em>First</em></p>\n", "https://example.org/"];
const withPrivate = (records) => records.map((record) => ({ ...record, ...PRIVATE }));

function isso(page, wal) {
  const file = `${new Folder().path}/comments.db`;
  const [t1, t2, t3] = [T1, T2, T3].map((time) => Date.parse(time) / 1000 + 0.0001);
  const rows = [
    [0, 1, 3, t3, 1, "Reply", null, null],
    [0, 2, null, t1, 1, MARKDOWN, "Ann &amp; Co", SITE],
    [0, 3, 2, t2, 4, "", null, null],
  ];
  const database = issoDatabase(file, [page], rows, { wal });
  const log = wal && { "comments.db-wal": readFileSync(`${file}-wal`) };
  const files = { "comments.db": readFileSync(file), ...log };
  database.close();
  return files;
}

const twikoo = (url) =>
  withPrivate([
    { _id: `c${url}`, pid: `b${url}`, rid: `a${url}`, comment: "Reply", master: true, created: T3 },
    { _id: { $oid: `a${url}` }, comment: HTML, link: SITE, top: true, created: Date.parse(T1) },
    { _id: `b${url}`, pid: `a${url}`, comment: "Out", isSpam: true, created: T2 },
  ]).map((record) => ({ nick: "Ann & Co", url, href: `https://old.example${url}`, ...record }));

const onGitHub = (id, createdAt, body, more) => ({
  ...{ id, createdAt, body, isMinimized: false, author: { login: "Ann & Co", url: SITE } },
  ...more,
});
const answer = (nodes) => ({ data: { repository: { discussions: { nodes } } } });
function discussions(title, body) {
  const replies = [
    onGitHub(`${title} c`, T3, "Reply", { author: null, authorAssociation: "OWNER" }),
    onGitHub(`${title} b`, T2, "Out", { isMinimized: true }),
  ];
  const nodes = [onGitHub(`${title} a`, T1, MARKDOWN, { replies: { nodes: replies } })];
  return [
    answer([{ title: "Unused", comments: { nodes: [] } }]),
    answer([{ title, body, comments: { nodes } }]),
  ];
}

const entry = (id, published, content, more) =>
  `<entry><id>tag:blogger.com,1999:blog-1.post-${id}</id><published>${published}</published>
  <content type="html">${content}</content>${more}</entry>`;
const author = (name, uri) =>
  `<author><name>${name}</name><uri>${uri}</uri><email>${PRIVATE.email}</email><blogger:type>BLOGGER</blogger:type></author>`;
const [ANN, OWNER] = [author("Ann &amp; Co", SITE), author("Owner", "https://owner.example/")];
const feed = (...entries) => `<feed xmlns="http://www.w3.org/2005/Atom">${entries.join("")}</feed>`;

/** By the slug of its post: what the system cannot say, and its export for a page. */
const SYSTEMS = {
  isso: ["pinned badge", (page) => isso(page, false)],
  "isso-wal": ["pinned badge", (page) => isso(page, true)],
  remark42: [
    "website",
    (page) => {
      const records = [
        { id: "c", pid: "b", text: "Reply", time: T3, user: { name: "Owner", admin: true } },
        { id: "a", pid: "", text: HTML, time: "2020-01-01T05:00:00.000000001-05:00", pin: true },
        { id: "b", pid: "a", text: "", time: T2, delete: true },
      ].map((one) => ({
        user: { name: "Ann &amp; Co", ...PRIVATE },
        locator: { url: page },
        ...one,
      }));
      return {
        "backup.gz": gzipSync(jsonLines([{ version: 1, users: [], posts: [] }, ...records])),
      };
    },
  ],
  commento: [
    "pinned",
    (url) => ({
      "export.json": {
        version: 1,
        comments: [
          ["c", "b", "owner", "Reply", T3, "approved"],
          ["a", "root", "ann", MARKDOWN, T1, "approved"],
          ["b", "a", "anonymous", "Out", T2, "flagged"],
        ].map(([commentHex, parentHex, commenterHex, markdown, creationDate, state]) => ({
          ...{ commentHex, parentHex, commenterHex, markdown, creationDate, state },
          ...{ domain: "old.example", url, html: "", deleted: false },
        })),
        commenters: withPrivate([
          { commenterHex: "ann", name: "Ann & Co", link: SITE },
          { commenterHex: "owner", name: "Owner", link: "undefined", isModerator: true },
        ]),
      },
    }),
  ],
  comentario: [
    "",
    (path) => ({
      "export.json": {
        version: 3,
        pages: [{ id: "p", path }],
        comments: [
          { id: "c3", parentId: "b3", userCreated: "owner", html: "Reply", createdTime: T3 },
          { id: "a3", userCreated: "ann", markdown: MARKDOWN, createdTime: T1, isSticky: true },
          { id: "b3", parentId: "a3", markdown: "Out", createdTime: T2, isApproved: false },
        ].map((one) => ({ pageId: "p", isApproved: true, isDeleted: false, ...one })),
        commenters: withPrivate([
          { id: "ann", name: "Ann & Co", websiteUrl: SITE },
          { id: "owner", name: "Owner", isModerator: true },
        ]),
      },
    }),
  ],
  artalk: [
    "",
    (page_key) => ({
      "export.artrans": withPrivate([
        { id: "3", rid: "2", content: "Reply", created_at: T3, badge_name: "Admin" },
        { id: "1", rid: "0", content: MARKDOWN, link: SITE, is_pinned: "true" },
        { id: "2", rid: "1", content: "Out", is_pending: "true" },
      ]).map((one) => ({
        ...{ page_key, nick: "Ann & Co", created_at: "2020-01-01 18:00:00 +0800 CST" },
        ...{ is_pending: "false", is_pinned: "false", ...one },
      })),
    }),
  ],
  twikoo: ["", (page) => ({ "export.json": twikoo(page) })],
  "twikoo-lines": ["", (page) => ({ "export.json": jsonLines(twikoo(page)) })],
  waline: [
    "badge",
    (url) => {
      const Comment = withPrivate([
        { objectId: 3, pid: 2, rid: 1, comment: "Reply", insertedAt: { iso: T3 } },
        { objectId: 1, pid: null, comment: MARKDOWN, link: SITE, sticky: 1, insertedAt: T1 },
        { objectId: 2, pid: 1, comment: "Out", insertedAt: T2, status: "waiting" },
      ]).map((one) => ({ url, nick: "Ann & Co", status: "approved", ...one }));
      return { "waline.json": { type: "waline", data: { Comment, Users: [PRIVATE] } } };
    },
  ],
  "giscus-pages": [
    "pinned",
    (page) => ({
      "gh.json": discussions(page.slice(1))
        .map((one) => JSON.stringify(one))
        .join(""),
    }),
  ],
  "giscus-slurped": [
    "pinned",
    (page) => ({
      "gh.json": discussions(
        "A title",
        `# A title\n\nhttps://old.example${page}\n\n<!-- sha1: 0 -->`,
      ),
    }),
  ],
  blogger: [
    "pinned",
    (page) => {
      const kind = (name) =>
        `<category term="http://schemas.google.com/blogger/2008/kind#${name}"/>`;
      const under = (id) =>
        `${kind("comment")}<thr:in-reply-to ref="tag:blogger.com,1999:blog-1.post-9"/>` +
        (id
          ? `<link rel="related" href="https://old.example/feeds/1/9/comments/default/${id}"/>`
          : "");
      const removed = '<gd:extendedProperty name="blogger.contentRemoved" value="true"/>';
      return {
        "blog.xml": feed(
          entry(3, T3, "Reply", under(2) + OWNER),
          entry(1, T1, "&lt;em&gt;First&lt;/em&gt;", under() + ANN),
          entry(2, T2, "Out", under(1) + ANN + removed),
          entry(9, T1, "A post", `${kind("post")}<link rel="alternate" href="${page}"/>${OWNER}`),
        ),
      };
    },
  ],
  takeout: [
    "pinned",
    (page) => {
      const under = (id, status = "LIVE") => `<blogger:type>COMMENT</blogger:type>
        <blogger:status>${status}</blogger:status><blogger:trashed/>
        <blogger:parent>tag:blogger.com,1999:blog-1.post-19</blogger:parent>
        <blogger:inReplyTo>${id && `tag:blogger.com,1999:blog-1.post-${id}`}</blogger:inReplyTo>`;
      const post = `<blogger:type>POST</blogger:type><blogger:filename>${page}</blogger:filename>`;
      return {
        "feed.atom": feed(
          entry(13, T3, "Reply", OWNER + under(12)),
          entry(11, T1, "&lt;em&gt;First&lt;/em&gt;", ANN + under("")),
          entry(12, T2, "Out", ANN + under(11, "SPAM_COMMENT")),
          entry(19, T1, "A post", author("Owner", "") + post),
        ),
      };
    },
  ],
  welcomments: [
    "pinned",
    () => ({
      "1.json": {
        id: "c",
        date: T3,
        author: { name: "Owner", role: "owner" },
        message: "Reply",
        replying_to: "b",
      },
      "2.json": {
        id: "a",
        date: T1.slice(0, -1),
        author: { name: "Ann & Co", website: SITE },
        message: MARKDOWN,
      },
      "3.json": { id: "b", date: T2, author: { name: "Out" }, message: "", replying_to: "a" },
    }),
  ],
};

test("each system's export is recognised, and gives the same thread, once", async () => {
  const slugs = Object.keys(SYSTEMS);
  const posts = slugs.map((slug) => [`posts/${slug}`, { title: slug, url: `/${slug}/` }]);
  const site = new NewSite({ "_site/postbag/posts.json": { posts: Object.fromEntries(posts) } });
  for (const [slug, [, filesFor]] of Object.entries(SYSTEMS)) {
    for (const [name, content] of Object.entries(filesFor(`/${slug}/`))) {
      site.write({ [`old/${slug}/${name}`]: content });
    }
  }
  const [count, before] = [slugs.length, site.files("old")];
  expect(await site.import("old")).toEqual([3 * count, 2 * count, 0, count, 0]);
  for (const [slug, [lacks]] of Object.entries(SYSTEMS)) {
    const [first, reply] = site.comments(`posts/${slug}`);
    const unless = (part, value) => (lacks.includes(part) ? undefined : value);
    expect(first.name, slug).toBe("Ann & Co");
    expect(first.date, slug).toBe(T1);
    expect(first.comment.trim(), slug).toBe(HTML.trim());
    expect(first.url, slug).toBe(unless("website", SITE));
    expect(first.pinned, slug).toBe(unless("pinned", true));
    expect(first.isAuthorReply, slug).toBeUndefined();
    expect(reply.parent, slug).toBe(first.id);
    expect(reply.comment, slug).toBe("<p>Reply</p>");
    expect(reply.isAuthorReply, slug).toBe(unless("badge", true));
  }
  expect([...site.threadFiles().values()].join()).not.toMatch(/private@|203\.0/);
  expect(site.files("old")).toEqual(before);
  expect(await site.import("old")).toEqual([3 * count, 0, 2 * count, count, 0]);
});

test("utterances' issues come from either of GitHub's APIs, and a list that was cut is named", async () => {
  const issue = (number) => `https://api.example/repos/sample/blog/issues/${number}`;
  const rest = (node_id, number) => [
    { id: 1, node_id, issue_url: issue(number), body: node_id, created_at: T1, user: null },
  ];
  const issues = ["kites/", "index"].map((title, number) => ({
    title,
    url: issue(number),
    comments_url: "",
    comments: 1,
  }));
  const nodes = [
    { title: "kites/", comments: { totalCount: 101, nodes: [onGitHub("A", T1, "A")] } },
  ];
  const site = new NewSite({
    "rest/comments.json": JSON.stringify(rest("A", 0)) + JSON.stringify(rest("B ][", 1)),
    "rest/issues.json": [issues],
    "graph.json": { data: { repository: { issues: { nodes } } } },
  });
  expect(await site.import("rest")).toEqual([2, 2, 0, 0, 0]);
  expect(site.outline()).toEqual(["A"]);
  expect(site.outline("index")).toEqual(["B ]["]);
  expect((await site.postbag(["import", "graph.json"])).stdout).toMatch(
    /1 already there[^]*only 1 of a list of 101 comments in “kites\/”/,
  );
});
