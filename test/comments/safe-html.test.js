import fc from "fast-check";
import { parseFragment } from "parse5";
import { describe, expect, test } from "vitest";
import { excerptOf } from "../../src/comments/html/prose.ts";
import { sanitise } from "../../src/comments/html/sanitise.ts";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";
import { isSafeHtml } from "../../src/comments/html/safe-html.ts";

const link = (address, text = address) =>
  `<a href="${address}" rel="nofollow ugc noopener">${text}</a>`;

describe("Markdown", () => {
  test.each([
    ["*a* **b** `c`", "<p><em>a</em> <strong>b</strong> <code>c</code></p>"],
    ['[a](https://example.org/ "title")', `<p>${link("https://example.org/", "a")} (title)</p>`],
    ["See https://example.org/a_b.", `<p>See ${link("https://example.org/a_b")}.</p>`],
    [
      "www.example.org/a, not notes.md",
      `<p>${link("https://www.example.org/a", "www.example.org/a")}, not notes.md</p>`,
    ],
    ["a@example.org", `<p>${link("mailto:a@example.org", "a@example.org")}</p>`],
    ["[a](javascript:alert(1)) [b](/here)", "<p>[a](javascript:alert(1)) [b](/here)</p>"],
    ["![a](https://example.org/a.png)", `<p>!${link("https://example.org/a.png", "a")}</p>`],
    ["<b>a</b> &lt;", "<p>&lt;b&gt;a&lt;/b&gt; &amp;lt;</p>"],
    ["# a", "<p># a</p>"],
    ["- a\n- b", "<ul>\n<li>a</li>\n<li>b</li>\n</ul>"],
    ["3. a", '<ol start="3">\n<li>a</li>\n</ol>'],
    ["> a", "<blockquote>\n<p>a</p>\n</blockquote>"],
    ['```js"onload=x\na\n```', "<pre><code>js&quot;onload=x\na\n</code></pre>"],
  ])("%j", (markdown, html) => {
    expect(renderMarkdown(markdown)).toBe(html);
  });

  test.each([">", "- ", "*", "[", "*a ", "www.", "[a]("])(
    "%j many times over loses no text",
    (unit) => {
      const html = renderMarkdown(`${unit.repeat(4000)} core ${unit.repeat(900)}`);
      expect(html).toContain("core");
      expect(isSafeHtml(html)).toBe(true);
    },
  );
});

describe("HTML from older systems", () => {
  test.each([
    ["a\nb\r\n\r\nc", "<p>a<br>\nb</p>\n<p>c</p>"],
    ["a<br />\nb", "<p>a<br>\nb</p>"],
    ["x<y then more\n\nend", "<p>x&lt;y then more</p>\n<p>end</p>"],
    ["a<b and c>d", "<p>a&lt;b and c&gt;d</p>"],
    ["<b>unclosed", "<p>&lt;b&gt;unclosed</p>"],
    ["<p>a<p>b", "<p>a</p>\n<p>b</p>"],
    ["<code>Foo<S> z; Bar<U> w</code>", "<p><code>Foo&lt;S&gt; z; Bar&lt;U&gt; w</code></p>"],
    ["<p>a <code><p></code> b</p>", "<p>a <code>&lt;p&gt;</code> b</p>"],
    ["<p><pre>a</p><p>b</pre></p>", "<pre><code>a\n\nb</code></pre>"],
    ['<a href="/posts/x">a</a>', `<p>${link("/posts/x", "a")}</p>`],
    ["<a href=x.html>a</a> <a href=#b>b</a>", `<p>${link("./x.html", "a")} ${link("#b", "b")}</p>`],
    ['<a href="/old/\npage/">a</a>', `<p>${link("/old/page/", "a")}</p>`],
    ['<a href="#a&#10;b">a</a>', `<p>${link("#ab", "a")}</p>`],
    [`<p>${link("/old/<br>\npage/", "a")}</p>`, `<p>${link("/old/page/", "a")}</p>`],
    ['<a href="ftp://example.org/f">a</a>', "<p>a (ftp://example.org/f)</p>"],
    [
      '<iframe src="//example.org/v"></iframe>',
      `<p>${link("https://example.org/v", "//example.org/v")}</p>`,
    ],
    ['<abbr title="As Soon">AS</abbr> <q>a</q>', "<p>AS (As Soon) “a”</p>"],
    ["<table><tr><td>a b<td>c<tr><td>d<td>e</table>", "<p>a b · c</p>\n<p>d · e</p>"],
    ["</div></li>a", "<p>a</p>"],
    ["a < b && c &mdash; d", "<p>a &lt; b &amp;&amp; c — d</p>"],
    ["use vector<int> and <T>x</T>", "<p>use vector&lt;int&gt; and &lt;T&gt;x&lt;/T&gt;</p>"],
    ["a<script>alert(1)</script>b", "<p>ab</p>"],
    ["<code><div>a</div></code>", "<p><code>&lt;div&gt;a&lt;/div&gt;</code></p>"],
    ["<code>a\n  b</code>", "<pre><code>a\n  b</code></pre>"],
    ["<pre><code>a\n\n  b</code></pre>c", "<pre><code>a\n\n  b</code></pre>\n<p>c</p>"],
    [
      "<a href='http://example.org/?a&b' onclick=x>a</a>",
      `<p>${link("http://example.org/?a&amp;b", "a")}</p>`,
    ],
    ['<a href="java&#9;script:x">a</a>', "<p>a</p>"],
    [
      '<img src="https://example.org/a.png" alt="A cat">',
      `<p>${link("https://example.org/a.png", "A cat")}</p>`,
    ],
    ["<h2>a</h2>b", "<p><strong>a</strong></p>\n<p>b</p>"],
    ["<ul>\n<li>a\n<li>b</ul>", "<ul><li>a</li><li>b</li></ul>"],
    ["<blockquote>a\n\nb</blockquote>", "<blockquote><p>a</p>\n<p>b</p></blockquote>"],
  ])("%j", (source, html) => {
    expect(sanitise(source)).toBe(html);
  });

  test.each([
    "List<Object> items = foo(); thanks",
    "Put it in the <head> of your page.",
    "Add a <script> tag. More.",
    "Add <script>start()</script> to it",
    "wrap it in a <div>",
    "</div> is missing",
    "between <div> and </div> or after </span>",
    "Use <br> not <p>. An <img> or <input> or <link rel=x> or <li> too",
    "<textarea> <title> <style> <svg> <iframe> <plaintext> end",
    "<?php echo 1; ?> <!DOCTYPE html> <![CDATA[ a ]]> <!-- never closed",
  ])("%j is shown as typed", (source) => {
    expect(sanitise(source)).toBe(
      `<p>${source.replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</p>`,
    );
  });

  test("deep nesting loses no text", () => {
    const [start, end] = ["<blockquote><ul><b>", "</b></ul></blockquote>"];
    expect(sanitise(`${start.repeat(2000)}core${end.repeat(2000)}`)).toContain("core");
  });
});

describe("whatever the text, a browser's parser finds only allowed markup", () => {
  const TAGS = "p br blockquote pre ul ol li a em strong b i u s sub sup code".split(" ");
  const ATTRIBUTES = {
    "a href": /^(https?:\/\/|mailto:|[/#?]|\.\.?\/)/i,
    "a rel": /^nofollow ugc noopener$/,
    "ol start": /^\d+$/,
    "code class": /^language-[\w+#.-]+$/,
  };
  const tags = [
    ...TAGS,
    "script",
    "style",
    "svg",
    "math",
    "img",
    "div",
    "table",
    "td",
    "textarea",
    "title",
    "xmp",
    "form",
    "h1",
    "constructor",
  ];
  const pieces = [
    ...tags.flatMap((tag) => [`<${tag}>`, `</${tag}>`, `<${tag} `]),
    ...[
      "<!--",
      "-->",
      "<![CDATA[",
      "<?",
      ">",
      "<",
      '"',
      "'",
      "/",
      " onerror=alert(1) ",
      " href=",
      " src=",
      ' rel="nofollow ugc noopener">',
    ],
    ...[
      '<a href="',
      '">',
      "javascript:alert(1)",
      "https://example.org/",
      "data:text/html,",
      "&#106;",
      "&lt;",
      "&#0;",
      "www.",
      "\0",
    ],
    ...[
      "[",
      "](",
      ")",
      "![",
      "*",
      "**",
      "~~",
      "`",
      "```",
      "\n",
      "\n\n",
      "> ",
      "- ",
      "1. ",
      "    ",
      "\\",
    ],
  ];
  const text = fc
    .array(
      fc.oneof(
        { weight: 6, arbitrary: fc.constantFrom(...pieces) },
        fc.string({ unit: "binary", maxLength: 4 }),
      ),
      { maxLength: 30, size: "max" },
    )
    .map((parts) => parts.join(""));

  /** Well-formed markup, which reaches the code that a soup of tags seldom does. */
  const words = fc
    .array(fc.constantFrom(..."a /#?\n\t<>\"'", "\n\n", "&#10;", "&amp;", "https://a.example/"))
    .map((parts) => parts.join(""));
  const { markup } = fc.letrec((tie) => ({
    markup: fc
      .array(fc.oneof({ maxDepth: 4 }, words, tie("element")), { maxLength: 3 })
      .map((parts) => parts.join("")),
    element: fc
      .tuple(
        fc.constantFrom(...tags, "a", "a", "a", "abbr", "tr", "q", "video"),
        fc.constantFrom("href", "href", "src", "title", "alt", "class", "start"),
        words,
        tie("markup"),
      )
      .map(([tag, name, value, inside]) => `<${tag} ${name}="${value}">${inside}</${tag}>`),
  }));

  function check(node) {
    if (node.nodeName === "#text") return;
    expect(TAGS).toContain(node.nodeName);
    for (const { name, value } of node.attrs)
      expect(value).toMatch(ATTRIBUTES[`${node.nodeName} ${name}`] ?? /(?!)/);
    if (node.nodeName === "a") expect(node.attrs.map(({ name }) => name)).toEqual(["href", "rel"]);
    node.childNodes.forEach(check);
  }

  /** Parses it where a page has it, and checks that it stays there. */
  function inPlace(html) {
    const [item, ...escaped] = parseFragment(
      `<li><article><div>${html}</div>end</article></li>`,
    ).childNodes;
    const [box, end] = item.childNodes[0].childNodes;
    expect(escaped).toHaveLength(0);
    expect(end?.value).toBe("end");
    return box.childNodes;
  }

  test.each([
    ["as Markdown", renderMarkdown],
    ["from an older file", sanitise],
    ["from a file that looks like Postbag's", (source) => sanitise(`<p>${source}</p>`)],
  ])("%s", (_, render) => {
    fc.assert(
      fc.property(fc.oneof(text, markup), (source) => {
        const html = render(source);
        inPlace(html).forEach(check);
        expect(isSafeHtml(html)).toBe(true);
        expect(sanitise(html)).toBe(html);
      }),
      { numRuns: 6000, seed: 1 },
    );
  });

  test("in an excerpt, none at all", () => {
    fc.assert(
      fc.property(text, (source) =>
        inPlace(excerptOf(source, 40).text).every(({ nodeName }) => nodeName === "#text"),
      ),
      { numRuns: 3000, seed: 1 },
    );
  });
});
