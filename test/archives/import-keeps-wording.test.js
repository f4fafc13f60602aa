import fc from "fast-check";
import { expect, test } from "vitest";
import { disqus, dsqPost, dsqThread, NewSite } from "../support/archives.js";
import { deploy, KITES } from "../support/deployment.js";

const link = (address, text) => `<a href="${address}" rel="nofollow ugc noopener">${text}</a>`;
const dateOf = (index) => new Date(Date.UTC(2020, 0, 1, 0, index)).toISOString();
const listOf = (texts) =>
  texts.map((content, index) => ({
    name: "Sample",
    date: dateOf(index),
    content,
    post_url: "/kites/",
  }));
const disqusOf = (texts, page = "/kites/") =>
  disqus(
    dsqThread(1, page),
    ...texts.map((text, index) =>
      dsqPost(index + 1, 1, { message: `<![CDATA[${text}]]>`, createdAt: dateOf(index) }),
    ),
  );
const shown = (site, path) => site.comments(path).map(({ comment }) => comment);

test("old Markdown reads as it did", async () => {
  const rows = [
    [
      "[reply](#comment-12), [post](/2020/soup/)",
      `<p>${link("#comment-12", "reply")}, ${link("/2020/soup/", "post")}</p>`,
    ],
    ["| a | b |\n|---|--:|\n| *c* | d | e |", "<p>a · b</p>\n<p><em>c</em> · d | e</p>"],
    ["Title\n=====\ntext", "<p><strong>Title</strong></p>\n<p>text</p>"],
    ["a note[^1]\n\n[^1]: text", "<p>a note<sup>1</sup></p>\n<p><sup>1</sup> text</p>"],
    ["[edit]: sorry", "<p>[edit]: sorry</p>"],
    [
      "# A\n```js\n[^1]: b\n```",
      '<p><strong>A</strong></p>\n<pre><code class="language-js">[^1]: b\n</code></pre>',
    ],
    ["<b>A</b> List<Object> x;\n\nthanks", "<p><b>A</b> List&lt;Object&gt; x;</p>\n<p>thanks</p>"],
    [
      "# A\n<head> comes *first*",
      "<p><strong>A</strong></p>\n<p>&lt;head&gt; comes <em>first</em></p>",
    ],
  ];
  const site = new NewSite({ "old.json": listOf(rows.map(([markdown]) => markdown)) });
  await site.import("old.json");
  expect(shown(site)).toEqual(rows.map(([, html]) => html));
});

test("Disqus's mentions and links are as they were typed, and a link to a comment follows it", async () => {
  const counted =
    "https://disq.us/url?url=https%3A%2F%2Fexample.org%2F%3Fa%3D1%26b%3AaB_c-9&amp;cuid=1";
  const texts = [
    "@someone_1:disqus yes",
    `<a href="${counted}">here</a>`,
    '<a href="#comment-1">up</a>',
  ];
  const site = new NewSite({ "old.xml": disqusOf(texts) });
  await site.import("old.xml");
  expect(shown(site)).toEqual([
    "<p>@someone_1 yes</p>",
    `<p>${link("https://example.org/?a=1&amp;b", "here")}</p>`,
    `<p>${link(`#comment-${site.comments()[0].id}`, "up")}</p>`,
  ]);
});

test("every word of old HTML and old Markdown survives, in order", async () => {
  const names = "a b s p li ul td tr table div pre code head title textarea Object iframe h2 q T";
  const tags = [
    ...names.split(" ").flatMap((name) => [`<${name}>`, `</${name}>`, `<${name} W>`]),
    ...["<script>", "<style>", "<svg>", "<!-- ", "<?", "<br>", "<", ">", '"', "&", "\n", "\n\n"],
    ...['<a href="/a">W</a>', '<img src="/a" alt="W">', "<W>", "</W>", "x<W", '<W class="W">'],
  ];
  const marks = [
    ...["*", "**", "`", "```", "~~~", "\n# ", "\n> ", "\n- ", "\n    ", "\n===\n", "|", "\\"],
    ...["[", "]", "[W](/W)", '[W](/W "W")', "![W](/a)", "[^1]", "\n\n[^1]: ", "\n\n[W]: W\n"],
    "\n\n| W |\n|---|\n| W ",
  ];
  const samples = (pieces) =>
    fc
      .sample(
        fc.array(fc.constantFrom(...pieces, ...Array(20).fill(" W ")), {
          maxLength: 16,
          size: "max",
        }),
        {
          numRuns: 1000,
          seed: 1,
        },
      )
      .map((parts) => {
        let count = 0;
        return `W ${parts.join("")} W`.replace(/W/g, () => `w${count++}w`);
      });
  const [html, markdown] = [samples(tags), samples([...tags, ...marks, ...marks])];
  const site = new NewSite({ "old/a.xml": disqusOf(html, "/"), "old/b.json": listOf(markdown) });
  await site.import("old");
  const words = (text) =>
    [
      ...new Set(text.replace(/(<a href="[^"]*"[^>]*>)(.*?)<\/a>/gs, "$2 $1").match(/w\d+w/g)),
    ].join();
  const results = [...shown(site, "index"), ...shown(site)];
  const changed = [...html, ...markdown]
    .map((source, index) => [source, results[index]])
    .filter(([source, result]) => words(source) !== words(result));
  expect(changed.slice(0, 5)).toEqual([]);
});

test("YAML is read as Jekyll reads it, and a folder that is one post's slug is not doubtful", async () => {
  const file = (rest) => `name: Sample\ndate: !!timestamp 2020-01-01\n${rest}`;
  const site = new NewSite({
    "old/comments/kites/a.yml": file('message: "one\ntwo"\n'),
    "old/comments/kites/b.yml": file("message: ! 'it''s\nname: x'\ntags: [a,\nb]"),
    "old/comments/kites/c.yml": file('message: |\n  say: "a\n  b"\n'),
    "old/comments/SOUP_/a.yml": file("message: A"),
    "old/all.yml":
      "- author_name: Ann\n  published: 2020-01-01\n  content: 'A\nB'\n  post_url: /\n",
  });
  const { stdout } = await site.postbag(["import", "old"]);
  expect(site.outline()).toEqual(["one two", "it's name: x", "say: &quot;a\nb&quot;"]);
  expect(site.comments("index")).toMatchObject([{ name: "Ann", comment: "<p>A B</p>" }]);
  expect(stdout.match(/\S+ →/g)).toEqual(["comments/SOUP_ →"]);
});

test("every bad file is named at once", async () => {
  const site = new NewSite({
    "old/a.yml": 'message: "never closed',
    "old/b.jsonl": '{"a":1}\n{"a":2}\n{"a":}\n',
    "old/c.db": "SQLite format 3\0 and no more",
    "old/d.json": {
      data: { repository: { issues: null } },
      errors: [{ message: "Sample failure" }],
    },
  });
  await expect(site.import("old")).rejects.toThrow(
    /a.yml cannot.*\n.*b.jsonl cannot be imported: line 3.*\n.*c.db cannot.*\n.*Sample failure.*\nNothing/,
  );
});

test("a field that no record has stops the import, unless they are all anonymous", async () => {
  const site = new NewSite({
    "words.json": [{ who: "Ann", when: "2020-01-01", what: "Sample", post_url: "/kites/" }],
    "names.json": listOf(["A", "B"]).map(({ name, ...rest }) => ({ ...rest, who: name })),
  });
  await expect(site.import("words.json")).rejects.toThrow(/may be misread.*none has a text/);
  await expect(site.import("names.json")).rejects.toThrow(/2 records, none has a name/);
  expect(site.threadFiles().size).toBe(0);
  expect(await site.import("names.json", "--anonymous")).toEqual([2, 2, 0, 0, 0]);
});

test("the summary counts what could not be kept, and names some", async () => {
  const [first, ...rest] = listOf(["A", ...Array(6).fill("<p>B</p><script>x</script>")]);
  const site = new NewSite({
    "old.json": [{ ...first, website: "no address", parent: "gone" }, ...rest],
  });
  const { code, stdout } = await site.postbag(["import", "old.json"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/1 comment lost a website.*record 1\n.*1 comment lost a parent/);
  expect(stdout).toMatch(/6 comments lost a script.*: old.json, record 2, .*…/);
});

test("a comment that was removed on the desk stays removed", async () => {
  const site = new NewSite({ "old.json": listOf(["Markdown", "<p>HTML</p>", "Kept"]) });
  await site.import("old.json");
  const comments = site.comments();
  delete comments[1].imported;
  const app = await deploy();
  app.github.put(KITES, JSON.stringify({ comments }));
  for (const { id } of comments.slice(0, 2)) await (await app.openPublished(id))("remove");
  site.write({ "posts/kites.11tydata.json": { comments: app.github.comments() } });
  expect(await site.import("old.json")).toEqual([3, 0, 3, 0, 0]);
  expect(site.comments().map(({ comment }) => comment)).toEqual([
    undefined,
    undefined,
    "<p>Kept</p>",
  ]);
});
