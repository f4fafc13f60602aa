import sqlite from "node-sqlite3-wasm";
import { describe, expect, test } from "vitest";
import { disqus, dsqPost, dsqThread, jsonLines, NewSite } from "../support/archives.js";

/* An import shows what the old site showed, as it showed it. */

const DATE = "2020-01-01T10:00:00.000Z";
const common = (comment) => ({ nick: "Sample", url: "/kites/", comment });
const waline = (objectId, comment, more) => ({
  objectId,
  insertedAt: DATE,
  ...common(comment),
  ...more,
});
const twikoo = (_id, comment, more) => ({
  _id,
  created: Date.parse(DATE),
  ...common(comment),
  ...more,
});
const artalk = (id, content, more) => ({
  id,
  content,
  nick: "Sample",
  page_key: "/kites/",
  created_at: DATE,
  ...more,
});
const giscus = (body) => ({
  title: "kites/",
  comments: { nodes: [{ id: "a", body, createdAt: DATE, author: { login: "sample" } }] },
});

async function imported(archive, ...flags) {
  const site = new NewSite({ "old.json": archive });
  const { output, code } = await site.postbag(["import", "old.json", ...flags]);
  return { site, output, code, first: code === 0 && site.comments()[0] };
}

test("Valine's export is read past its heading", async () => {
  const heading = '#filetype:JSON-streaming {"type":"Class","class":"Comment"}\n';
  const record = waline("a1", "<p>hi</p>", { insertedAt: { __type: "Date", iso: DATE } });
  expect((await imported(heading + jsonLines([record]))).first).toMatchObject({
    comment: "<p>hi</p>",
    date: DATE,
  });
});

describe("a date with no zone", () => {
  const archive = [
    waline("a", "Winter", { insertedAt: "2026-12-21 13:21:27" }),
    waline("b", "Summer", { insertedAt: "2027-07-01 12:00:00" }),
    waline("c", "With one", { insertedAt: "2028-01-01T00:00:00Z" }),
  ];

  test("is counted", async () => {
    expect((await imported(archive)).output).toMatch(/2 dates with no time zone.*--time-zone/);
  });

  test("is read in --time-zone, with its summer time", async () => {
    const { site } = await imported(archive, "--time-zone", "Europe/Zurich");
    expect(site.comments().map(({ date }) => date)).toEqual([
      "2026-12-21T12:21:27.000Z",
      "2027-07-01T10:00:00.000Z",
      "2028-01-01T00:00:00.000Z",
    ]);
  });

  test.each(["Mars/Olympus", "CST"])("is not read in %s, which is no one zone", async (zone) => {
    expect((await imported(archive, "--time-zone", zone)).output).toContain("a name such as");
  });
});

test.each([
  [
    twikoo(
      "a",
      '<p>Nice<img class="tk-owo-emotion" alt=":tv_doge:" src="https://a.example/1.png">post</p>',
    ),
    "Nice [tv_doge] post",
  ],
  [
    waline("a", 'Nice<img class="wl-emoji" src="https://a.example/1.png" alt="tv_doge">post'),
    "Nice [tv_doge] post",
  ],
  [
    artalk("1", 'Nice<img src="https://a.example/1.png" atk-emoticon="tv_doge">post'),
    "Nice [tv_doge] post",
  ],
  [
    waline(
      "a",
      '<p><img alt="shy" class="vemoji" src="//a.example/1.png" /><img class="vemoji" src="/wink.gif"></p>',
    ),
    "[shy] [wink]",
  ],
  [
    twikoo("a", '<p>Nice <img class="wp-smiley" alt="🙂" src="https://a.example/1.png"></p>'),
    "Nice 🙂",
  ],
  [waline("a", "Great :smile: :+1:"), "Great 😄 👍"],
  [giscus("Great :smile::+1: :unknown_one: at 10:100:5"), "Great 😄👍 :unknown_one: at 10:100:5"],
  [waline("a", "Call a::b::c or x::b::"), "Call a::b::c or x::b::"],
  [twikoo("a", '<p><img class="tk-owo-emotion" src="/a.png" alt=""></p>'), "[a]"],
  [giscus("Type `:smile:`"), "Type <code>:smile:</code>"],
  [giscus("Type `<!-- a note -->`"), "Type <code>&lt;!-- a note --&gt;</code>"],
])("%j reads “%s”", async (record, text) => {
  expect((await imported([record])).first.comment).toBe(`<p>${text}</p>`);
});

test("a hidden note is dropped, and counted", async () => {
  const { site, output } = await imported([giscus("Fine <!-- draft note --> text")]);
  expect(site.read("posts/kites.11tydata.json")).not.toContain("draft note");
  expect(output).toContain("1 comment lost a hidden <!-- note -->");
});

test.each([
  ["Waline", waline, { status: "waiting" }],
  ["Twikoo", twikoo, { isSpam: true }],
])(
  "%s: replies under a hidden root stay out, and those under a hidden reply do not",
  async (_name, record, hidden) => {
    const { site, output } = await imported([
      record("a", "Hidden root", hidden),
      record("b", "Under it", { pid: "a", rid: "a" }),
      record("c", "Deeper", { pid: "b", rid: "a" }),
      record("d", "Root"),
      record("e", "Hidden reply", { pid: "d", rid: "d", ...hidden }),
      record("f", "Shown", { pid: "e", rid: "d" }),
    ]);
    expect(site.outline()).toEqual(["Root", "Shown → Root"]);
    expect(output).toContain("2 under a comment that was hidden");
  },
);

test("what Artalk had collapsed stays out, and is counted", async () => {
  const { site, output } = await imported([
    artalk("1", "Open"),
    artalk("2", "Folded", { is_collapsed: "true" }),
  ]);
  expect(site.outline()).toEqual(["Open"]);
  expect(output).toContain("1 collapsed");
});

test("Waline's administrator gets the badge, and its other users do not", async () => {
  const Users = [
    { objectId: 1, type: "administrator" },
    { objectId: 2, type: "guest" },
  ];
  const Comment = [1, 2, null].map((user_id, index) =>
    waline(index + 1, `By ${user_id}`, { user_id }),
  );
  const { site } = await imported({ type: "waline", data: { Comment, Users } });
  expect(site.comments().filter((one) => one.isAuthorReply)).toMatchObject([{ markdown: "By 1" }]);
});

test.each(["Administrateur", "管理者", "관리자"])(
  "Artalk's badge “%s” is the owner's",
  async (badge_name) => {
    expect((await imported([artalk("1", "A sample", { badge_name })])).first.isAuthorReply).toBe(
      true,
    );
  },
);

describe("an export of two sites that both fit", () => {
  const archive = [
    artalk("1", "Here", { site_name: "Blog" }),
    artalk("2", "There", { site_name: "Shop" }),
  ];

  test("is refused, with their names", async () => {
    const { site, output } = await imported(archive);
    expect(output).toMatch(/--site NAME:\s+Blog \(1 comment\)\s+Shop/);
    expect(site.threadFiles().size).toBe(0);
  });

  test("gives the one that is chosen", async () => {
    expect((await imported(archive, "--site", "Blog")).site.outline()).toEqual(["Here"]);
  });

  test("does not take a mistyped name", async () => {
    expect((await imported(archive, "--site", "Blgo")).output).toContain("no site “Blgo”");
  });
});

test.each([
  ["private@example.org", "Anonymous"],
  ["Sam (private@example.org)", "Sam"],
  ["@sam@social.example", "@sam@social.example"],
])("the name “%s” is published as “%s”", async (name, published) => {
  const post = dsqPost(1, 1, { author: `<name>${name}</name>` });
  expect(
    (await imported(disqus(dsqThread(1, "https://old.example/kites/"), post))).first.name,
  ).toBe(published);
});

test.each([
  "",
  " \n",
  "{}",
  "[]",
  '{"code":0,"data":[]}',
  '#filetype:JSON-streaming {"class":"Comment"}\n',
])("%j is said to be empty", async (archive) => {
  const { output } = await new NewSite({ "old.json": archive }).postbag(["import", "old.json"]);
  expect(output).toContain("is empty: it has no comments");
});

test("Cusdis's database gives what it showed, with the moderator's badge and no address", async () => {
  const site = new NewSite();
  const database = new sqlite.Database(`${site.path}/db.sqlite`);
  const at = Date.parse(DATE);
  database.exec(`
    CREATE TABLE pages (id, slug, url, title, projectId);
    CREATE TABLE comments (id, pageId, parentId, content, approved, deletedAt, moderatorId, created_at,
      by_nickname DEFAULT 'Sample', by_email DEFAULT 'private@example.org');
    INSERT INTO pages VALUES ('p', 'any', 'https://old.example/kites/', 'Kites', 'x'), ('q', 'soup', NULL, NULL, 'x');
    INSERT INTO comments (id, pageId, parentId, content, approved, deletedAt, moderatorId, created_at) VALUES
      ('a', 'p', NULL, 'Use <b> *here*', 1, NULL, NULL, ${at}),
      ('b', 'p', 'a', 'Thanks', 1, NULL, 'owner', '2020-01-02 10:00:00'),
      ('c', 'p', NULL, 'Waiting', 0, NULL, NULL, ${at}),
      ('d', 'p', NULL, 'Deleted', 1, ${at}, NULL, ${at}),
      ('e', 'p', 'd', 'Under it', 1, NULL, NULL, ${at}),
      ('f', 'q', NULL, 'By its slug', 1, NULL, NULL, ${at});`);
  database.close();
  expect(await site.import("db.sqlite")).toEqual([6, 3, 0, 3, 0]);
  const [first] = site.comments();
  expect(site.comments()).toMatchObject([
    { date: DATE, name: "Sample", comment: "<p>Use &lt;b&gt; <em>here</em></p>" },
    { date: "2020-01-02T10:00:00.000Z", parent: first.id, isAuthorReply: true },
  ]);
  expect(site.read("posts/kites.11tydata.json")).not.toContain("private@");
});
