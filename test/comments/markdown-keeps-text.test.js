import escapeHtml from "escape-html";
import fc from "fast-check";
import { parseFragment } from "parse5";
import { expect, test } from "vitest";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";
import { deploy, KITES } from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { refusal } from "../stand-ins/github.js";

const plain = (html) => html.replace(/ rel="[^"]*"|(?<=>)\n/g, "");

test.each([
  ["```const a = 1;\nlet b = 2;\n```", "<pre><code>const a = 1;\nlet b = 2;\n</code></pre>"],
  ["```js{1,3}\na\n```", '<pre><code class="language-js">a\n</code></pre>'],
  [
    '```js title="_a_.js" {2}\na\n```',
    '<p><code>_a_.js</code></p><pre><code class="language-js">a\n</code></pre>',
  ],
  ["```ls\n```", "<pre><code>ls\n</code></pre>"],
  ["```js\na\n```", '<pre><code class="language-js">a\n</code></pre>'],
  ["~~~ Thanks a lot ~~~\nSam", "<p>~~~ Thanks a lot ~~~<br>Sam</p>"],
  [
    "3. Mai passt mir.\n7. Juni auch.",
    '<ol start="3"><li>Mai passt mir.</li></ol><ol start="7"><li>Juni auch.</li></ol>',
  ],
  ["1. a\n1. b", "<ol><li>a</li><li>b</li></ol>"],
  ["2024. What a year", "<p>2024. What a year</p>"],
  ["**注意：**这里有坑", "<p><strong>注意：</strong>这里有坑</p>"],
  ["これは**「大事」**です", "<p>これは<strong>「大事」</strong>です</p>"],
  ["> quoted\nmy answer", "<blockquote><p>quoted</p></blockquote><p>my answer</p>"],
  ["- a\n  more\nThanks", "<ul><li>a<br>more</li></ul><p>Thanks</p>"],
  [
    "www.example.org/pkg/__init__.py",
    '<p><a href="https://www.example.org/pkg/__init__.py">www.example.org/pkg/__init__.py</a></p>',
  ],
  [
    "**www.example.org/a**",
    '<p><strong><a href="https://www.example.org/a">www.example.org/a</a></strong></p>',
  ],
  ["[](https://example.org/)", '<p><a href="https://example.org/">https://example.org/</a></p>'],
  [String.raw`\*plain\* snake\_case`, "<p>*plain* snake_case</p>"],
  [String.raw`Note:\*plain\*`, "<p>Note:*plain*</p>"],
  ["\\- a\n1\\. b", "<p>- a<br>1. b</p>"],
  ["make \\\nall", "<p>make \\<br>all</p>"],
  ["*a*, **b**c", "<p><em>a</em>, <strong>b</strong>c</p>"],
])("%j is read as it was meant", (typed, html) => {
  expect(plain(renderMarkdown(typed))).toBe(html);
});

test.each([
  "npm i foo@1.2.3 @scope/bar@2.0.0-beta.rc logo@2x.png",
  String.raw`¯\_(ツ)_/¯ and ¯\_(ツ)_/¯`,
  String.raw`\\host\share C:\*.txt D:\temp\_old\.git\ ^\(a\.b\)\$`,
  "2*3*4 = 24, a*b*c, 2**10 and 2**20",
  "__init__.py calls self.__len__ and __call__()",
])("%j stays as typed", (typed) => {
  expect(renderMarkdown(typed)).toBe(`<p>${typed}</p>`);
});

/** In reading order: text, a list's numbers, a link's address and a fence's language. */
function shown(node, number) {
  const attribute = (name) => node.attrs?.find((one) => one.name === name)?.value ?? "";
  const items = node.childNodes?.filter(({ tagName }) => tagName === "li") ?? [];
  const numberOf = (child) =>
    node.tagName === "ol" &&
    items.includes(child) &&
    String(Number(attribute("start") || 1) + items.indexOf(child));
  const inside = node.childNodes?.map((child) => shown(child, numberOf(child))) ?? [];
  return [number || "", attribute("class"), node.value, ...inside, attribute("href")].join(" ");
}

test("every word and number that a reader types is in the comment, in order", () => {
  const marks = [
    "```",
    "~~~",
    "`",
    "*",
    "**",
    "_",
    "__",
    "~~",
    "> ",
    "- ",
    "+ ",
    ". ",
    ") ",
    "[",
    "]",
    "](",
    ")",
    "![",
    '"',
    " '",
    "<",
    ">",
    "\\",
    "&",
    ";",
    "#",
    "|",
    ": ",
    "@",
    "---",
    "===",
    "\n",
    "\n",
    "\n\n",
    " ",
    " ",
    "\t",
    "    ",
    "](https://example.org/",
    " www.example.org/",
    "<https://example.org/",
  ];
  const piece = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...marks) },
    fc.constantFrom("WORD", " WORD ", "\nNUMBER. ", "NUMBER "),
  );
  fc.assert(
    fc.property(fc.array(piece, { minLength: 3, maxLength: 25 }), (pieces) => {
      const words = [];
      const typed = pieces.join("").replace(/WORD|NUMBER/g, (kind) => {
        words.push(
          kind === "WORD"
            ? `w${"abcdefghijklmnopqrstuvwxyz"[words.length]}x`
            : String(103 + 7 * words.length),
        );
        return words.at(-1);
      });
      const seen = shown(parseFragment(renderMarkdown(typed)));
      expect(seen, JSON.stringify(typed)).toMatch(new RegExp(words.join("[^]*")));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 3000) },
  );
});

test("a comment that is published already stays as it is", async () => {
  const app = await deploy();
  const old = {
    id: "old",
    comment: "<blockquote>\n<p>a<br>\nb</p>\n</blockquote>",
    markdown: "> a\nb",
  };
  app.github.put(KITES, JSON.stringify({ comments: [old] }));
  await app.publish();
  expect(app.github.comments()[0]).toEqual(old);
});

test.each(["\u200b", "\u3164 \u2060", "\u2800"])("the name %j is Anonymous", async (name) => {
  expect((await (await deploy()).publish({ name })).name).toBe("Anonymous");
});

test.each([
  ["免费，代购、贷款", "找代购吗", false],
  ["免费，代购、贷款", "贷款", false],
  ["قمار", "صور الأقمار الصناعية", true],
  ["ورق، قمار", "موقع قمار هنا", false],
  ["कम", "कमरा", true],
])("with the blocked words %s, whether “%s” waits is %s", async (words, comment, waits) => {
  const app = await deploy({ POSTBAG_BLOCKED_WORDS: words });
  expect(await app.submitAll([{ comment }])).toHaveLength(Number(waits));
});

test("whether or not the host escapes a submission, it is published as typed", async () => {
  const app = await deploy();
  const { name: probe, value } = dom((await new EleventySite().build()).page()).querySelector(
    "[name=as-typed]",
  );
  const typed = {
    name: "Pip & D'Test",
    comment: '> quoted\n\n"<b>" &gt; &amp;lt;',
    [probe]: value,
  };
  const hosts = [
    String,
    escapeHtml,
    (text) => text.replace(/[<>&]/g, escapeHtml),
    (text) => escapeHtml(escapeHtml(text)),
  ];
  for (const [index, escape] of hosts.entries()) {
    const sent = Object.entries(typed).map(([field, text]) => [field, escape(text)]);
    const { name, markdown } = await app.publish({
      ...Object.fromEntries(sent),
      url: `example.org/${index}`,
    });
    expect(name).toEqual(typed.name);
    expect(markdown).toEqual(typed.comment);
  }
  expect((await app.publish({ comment: "From an older page: &gt;" })).markdown).toBe(
    "From an older page: &gt;",
  );
  expect(textOf((await app.open(await app.submit({ [probe]: "& \" '" }))).body)).toContain(
    "words may be missing",
  );
});

test.each(["secret-garden", "house-rules", "rate limit"])(
  "a conflict on the post %s is tried again",
  async (name) => {
    const app = await deploy();
    const path = `posts/${name}`;
    app.listPosts({ [path]: {} });
    app.github.fail("PUT", () => refusal(409, `${path}.11tydata.json does not match 0123abc`), 1);
    expect((await app.approve(await app.submit({ path }))).status).toBe(200);
  },
);

test("what the host's scanner would take for a key is warned of, and ordinary words are not", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "100" });
  const isWarned = async (comment) =>
    (await app.open(await app.submit({ comment }))).body.includes("secret scanner");
  for (const start of ["api_", "secret_", "nf_", "shpat_", "ya29", "ya29.", "DB_"]) {
    expect(await isWarned(`Mine is ${start}Zx81kQ04mWp7sample now`), start).toBe(true);
  }
  expect(await isWarned("Set `access_tokenforsamples`")).toBe(true);
  expect(await isWarned("Asian-Pacific-Islander history, and api_documentation_pages too")).toBe(
    false,
  );
});
