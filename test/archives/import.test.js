import fc from "fast-check";
import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";
import {
  disqus,
  dsqPost,
  dsqThread,
  NewSite,
  wpComment,
  wpItem,
  wxr,
} from "../support/archives.js";
import { times } from "../support/deployment.js";
import { Folder } from "../support/folders.js";

const onPages = (...links) =>
  disqus(...links.flatMap((link, id) => [dsqThread(id, link), dsqPost(id + 1, id)]));
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test("existing comments stay, a dry run writes nothing, and a second import changes nothing", async () => {
  const older = [
    { date: "2009-06-1801:13:54Z", comment: "Older", extra: 1 },
    { id: "new", date: "2026-01-01T00:00:00.000Z", comment: "<p>Newer</p>" },
  ];
  const site = new NewSite({
    "old.xml": onPages("/kites/"),
    "posts/kites.11tydata.json": { mood: "fine", comments: older },
  });
  const before = site.files();
  expect(await site.import("old.xml", "--dry-run")).toEqual([1, 1, 0, 0, 0]);
  expect(site.files()).toEqual(before);
  await site.import("old.xml");
  expect(site.json("posts/kites.11tydata.json")).toEqual({
    mood: "fine",
    comments: [older[0], expect.anything(), older[1]],
  });
  const once = site.files();
  expect(JSON.parse((await site.postbag(["import", "old.xml", "--json"])).stdout)).toEqual({
    read: 1,
    imported: 0,
    alreadyThere: 1,
    skipped: 0,
    unmatched: 0,
  });
  expect(site.files()).toEqual(once);
});

test("comments that were moved to another post are not imported again", async () => {
  const site = new NewSite({ "old.xml": onPages("/kites/"), "posts/renamed/index.md": "" });
  await site.import("old.xml");
  await site.postbag(["move", "posts/kites.md", "posts/renamed"]);
  expect(await site.import("old.xml")).toEqual([1, 0, 1, 0, 0]);
  expect([...site.threadFiles().keys()]).toEqual(["/posts/renamed/index.11tydata.json"]);
});

describe("threads without a post", () => {
  const OLD = onPages(
    "http://old.example/twin/",
    "http://old.example/kités,flying/",
    "http://old.example/?p=12",
  );

  test("are never guessed, and are listed with the nearest posts", async () => {
    const site = new NewSite({ "old.xml": OLD });
    const { code, stdout } = await site.postbag(["import", "old.xml"]);
    expect(code).toBe(0);
    expect(site.threadFiles().size).toBe(0);
    expect(stdout).toMatch(
      /3 unmatched[^]*twin\/ \(1 comment\)\s+fits more than one: notes\/a\/twin, notes\/b\/twin\s+.*flying.*\s+nearest: posts\/kites/,
    );
  });

  test("include a tag's page, and those matched by slug alone are shown", async () => {
    const site = new NewSite({ "old.xml": onPages("/tags/kites/", "/2009/recipes/soup/") });
    const { stdout } = await site.postbag(["import", "old.xml"]);
    expect(stdout).toMatch(
      /by slug or title alone.*\s+\/2009\/recipes\/soup\/ → posts\/2020-03-01-soup[^]*without a post:\s+\/tags\/kites/,
    );
  });

  const rows = (separator, quote = "") =>
    [
      ["http://old.example/twin/", "notes/b/twin.md"],
      ["https://old.example/kités,flying", "/kites/"],
      ["/?p=12", "skip"],
    ]
      .map((row) => row.map((cell) => quote + cell + quote).join(separator))
      .join("\r\n");

  test.each([
    ["CSV with a BOM and headings", `\ufeffOld,New\r\n\r\n${rows(",", '"')}\r\n,\r\n`],
    ["unquoted commas", rows(",")],
    ["semicolons in Windows-1252", Buffer.from(`sep=;\r\n${rows(";")}`, "latin1")],
    ["tabs in UTF-16", utf16(rows("\t"))],
    [
      "JSON",
      Object.fromEntries(
        rows("\t")
          .split("\r\n")
          .map((row) => row.split("\t")),
      ),
    ],
  ])("are settled by a map file saved as %s", async (_name, map) => {
    const site = new NewSite({ "old.xml": OLD, map });
    expect(await site.import("old.xml", "--map", "map")).toEqual([3, 2, 0, 1, 0]);
    expect(site.outline("notes/b/twin")).toEqual(["Comment 1"]);
    expect(site.outline()).toEqual(["Comment 2"]);
  });

  test("are not sent to a post that does not exist", async () => {
    const site = new NewSite({ "old.xml": OLD, map: "/?p=12,posts/kites\n/twin/,../outside\n" });
    await expect(site.import("old.xml", "--map", "map")).rejects.toThrow(
      "map, line 2: “../outside” is not a post",
    );
    expect(site.threadFiles().size).toBe(0);
  });
});

test("a BOM, UTF-16, CRLF or a declared legacy encoding give the same threads", async () => {
  const clean = wxr(
    wpItem("/kites/", [wpComment(1, { author: "Zoë", content: "5 €\nmore\n\nend" })]),
  );
  const results = [];
  for (const content of [
    clean,
    `\ufeff${clean.replaceAll("\n", "\r\n")}`,
    utf16(clean),
    utf16(clean.replace("UTF-8", "UTF-16")).swap16(),
    Buffer.from(clean.replace("UTF-8", "windows-1252").replace("€", "\x80"), "latin1"),
  ]) {
    const site = new NewSite({ old: content });
    await site.import("old");
    results.push(site.comments());
  }
  expect(results[0]).toMatchObject([{ name: "Zoë", comment: "<p>5 €<br>\nmore</p>\n<p>end</p>" }]);
  expect(results).toEqual(times(5, () => results[0]));
});

const GOOD = { "old/kites/a.yml": "name: A\nmessage: A\ndate: 2020-01-01\n" };
const withEntity = (declaration) =>
  onPages("/kites/")
    .replace("<disqus", `<!DOCTYPE d [<!ENTITY e ${declaration}>]>\n<disqus`)
    .replace("Sample", "&e;");

test.each([
  [
    "XML that is cut short",
    { old: onPages("/kites/").slice(0, -5) },
    /old cannot be imported: line \d+/,
  ],
  [
    "an external entity",
    { old: withEntity('SYSTEM "secret.txt"'), "secret.txt": "Secret" },
    /line \d+.*entity/,
  ],
  ["an entity that expands", { old: withEntity('"ha ha"') }, /line \d+.*entity/],
  [
    "bytes that are not UTF-8",
    { old: Buffer.from(onPages("/é/"), "latin1") },
    /line 3: it is not valid UTF-8/,
  ],
  [
    "a damaged gzip file",
    { old: gzipSync(onPages("/kites/")).subarray(0, 50) },
    /old cannot be imported/,
  ],
  [
    "broken YAML",
    { ...GOOD, "old/soup/b.yml": "name: B\nmessage: [\n  x: : y" },
    /b.yml cannot be imported: line 3/,
  ],
  ["broken JSON", { old: '[\n{ "post_url": 1,\n}]' }, /old cannot be imported: line 3/],
  [
    "a stray word in JSON",
    { old: '[\n{ "post_url": "/kites/" },\n\noops,\n{ "post_url": "/kites/" }]' },
    /old cannot be imported: line 4/,
  ],
  [
    "YAML that is not UTF-8",
    { "old/kites/a.yml": Buffer.from("_id: a\nname: Zoë", "latin1") },
    /a.yml cannot be imported: line 2: it is not valid UTF-8/,
  ],
  ["another kind of XML", { old: "<feed></feed>" }, /old is not in a format that Postbag knows/],
  ["an empty file", { old: "" }, /old is empty/],
  ["a missing file", {}, /no file or folder old/],
  [
    "a broken thread file",
    {
      ...GOOD,
      "old/soup/b.yml": GOOD["old/kites/a.yml"],
      "posts/2020-03-01-soup.11tydata.json": "{",
    },
    /soup.11tydata.json cannot be used/,
  ],
  [
    "a place that cannot be written",
    {
      ...GOOD,
      "old/x.xml": onPages("/a/twin/", "/b/twin/"),
      "notes/b/.twin.11tydata.json.draft/x": "",
    },
    /twin.11tydata/,
  ],
])("%s is named, and nothing is written", async (_name, files, message) => {
  const site = new NewSite(files);
  const before = site.files();
  expect(await site.postbag(["import", "old"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect(site.files()).toEqual(before);
});

test("a file past the size limit is refused, and so is a site that has not been built", async () => {
  const site = new NewSite({ huge: "<disqus>" });
  truncateSync(`${site.path}/huge`, 500_000_001);
  await expect(site.import("huge")).rejects.toThrow("limit of 500 MB");
  expect((await new Folder(GOOD).postbag(["import", "old"])).stderr).toContain(
    "or give --posts FILE",
  );
});

describe("export", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("]]>", "a &amp; <b>\r\n", "  ", "\u202e\x9b"),
  );
  const date = fc
    .date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true })
    .map((one) => one.toISOString());
  const id = fc.constantFrom("a", "b", "007", "1e3", "null", "0", "__proto__");
  const optional = (keys, requiredKeys) => fc.record(keys, { requiredKeys, noNullPrototype: true });
  const entry = fc.oneof(
    optional(
      {
        id,
        date,
        name: text,
        url: fc.webUrl(),
        parent: id,
        isAuthorReply: fc.constant(true),
        markdown: text,
        mood: fc.integer(),
      },
      ["id", "date", "name", "markdown"],
    ).map((one) => ({ ...one, comment: renderMarkdown(one.markdown) })),
    optional({ id, date, parent: id, deleted: fc.constant(true) }, ["id", "deleted"]),
    optional({ date: fc.constantFrom("2009-06-1801:13:54Z", "never"), name: text, comment: text }, [
      "comment",
    ]),
  );
  const thread = fc.array(entry, { minLength: 1, maxLength: 8 });

  test.each(["json", "wxr"])("as %s, then imported, gives the same threads", async (format) => {
    const property = fc.asyncProperty(
      fc.array(thread, { minLength: 40, maxLength: 40 }),
      async (threads) => {
        const paths = threads.map((_, index) => `posts/é & ${index}`);
        const list = {
          "posts.json": {
            posts: Object.fromEntries(paths.map((path) => [path, { title: path, url: "/same/" }])),
          },
        };
        const files = paths.map((path, index) => [
          `${path}.11tydata.json`,
          { comments: threads[index] },
        ]);
        const exported = await new Folder(Object.fromEntries(files)).postbag([
          "export",
          "--format",
          format,
        ]);
        const site = new NewSite({ ...list, exported: exported.stdout });
        const total = threads.flat().length;
        expect(await site.import("exported", "--posts", "posts.json")).toEqual([
          total,
          total,
          0,
          0,
          0,
        ]);
        expect(paths.map((path) => site.comments(path))).toEqual(threads);
      },
    );
    await fc.assert(property, { numRuns: 8, seed: 1, endOnFailure: true });
  });

  test("overwrites an earlier export, and nothing else", async () => {
    const site = new NewSite({ "comments.json": "[]" });
    const codes = [];
    for (const file of ["comments.json", "all.json", "all.json"])
      codes.push((await site.postbag(["export", file])).code);
    expect(codes).toEqual([1, 0, 0]);
    expect(site.read("comments.json")).toBe("[]");
  });

  test("as WXR is plain WordPress too, and leaves private keys behind", async () => {
    const comments = [
      {
        id: "a",
        date: "2020-01-01T10:00:00.000Z",
        name: "Pip & Co",
        comment: "<p>a &lt; b</p>",
        email: "private@example.org",
      },
      {
        id: "b",
        date: "2020-01-02T10:00:00.000Z",
        name: "Author",
        parent: "a",
        isAuthorReply: true,
        comment: "<p>Yes</p>",
      },
    ];
    const from = new NewSite({ "posts/kites.11tydata.json": { comments } });
    await from.postbag(["export", "all.xml", "--site", "https://blog.example"]);
    expect(from.read("all.xml")).toContain("<link>https://blog.example/kites/</link>");
    expect(from.read("all.xml")).not.toContain("private@");
    const site = new NewSite({
      "all.xml": from.read("all.xml").replace(/<generator>.*?<\/generator>/, ""),
    });
    await site.import("all.xml");
    expect(site.outline()).toEqual(["a &lt; b", "Yes → a &lt; b"]);
    expect(site.comments()).toMatchObject([
      { name: "Pip & Co", date: comments[0].date },
      { isAuthorReply: true },
    ]);
  });
});
