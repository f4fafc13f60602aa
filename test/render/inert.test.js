import fc from "fast-check";
import { parseFragment, serialize } from "parse5";
import { describe, expect, test } from "vitest";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";
import { sanitise } from "../../src/comments/html/sanitise.ts";
import { inertHtml } from "../../src/render/inert.ts";
import { markedText } from "../support/markers.js";

const raw = String.raw;
const shown = (markdown) => inertHtml(renderMarkdown(markdown)).text;
const textNodesOf = (node) => node.value ?? (node.childNodes ?? []).flatMap(textNodesOf);
const textNodesIn = (html) => textNodesOf(parseFragment(html));
const hrefIn = (html) => parseFragment(html).childNodes[0].childNodes[0].attrs[0];

describe.each([
  ["typed as Markdown", renderMarkdown],
  ["from an older file", (text) => sanitise(`<p>${text}</p>`)],
])("whatever the text, %s", (_, toSafeHtml) => {
  const holds = (check) =>
    fc.assert(fc.property(markedText.map(toSafeHtml), check), { numRuns: 1500, seed: 1 });

  test("it reads as before", () => {
    holds((safe) => {
      expect(textNodesIn(inertHtml(safe).text).join("")).toBe(textNodesIn(safe).join(""));
    });
  });

  test("the page's source has no marker", () => {
    holds((safe) => {
      expect(inertHtml(safe).text).not.toMatch(/\{[{%#]|[$#]\{|#\}|\[\[|\/\*|__|@@|%VITE|<[%?!]/);
    });
  });

  test("nor has it after a minifier has decoded it, but for the braces of maths", () => {
    holds((safe) => {
      const decoded = serialize(parseFragment(inertHtml(safe).text));
      expect(decoded).not.toMatch(/\{[%#]|\{\{[^}]*constructor|\/\*|__|@@|\\href/);
    });
  });
});

test.each([
  raw`$x$`,
  raw`$ n + 1 $`,
  raw`$$\sum_{i=1}^{n} \frac{{x_i}^{2}}{n} \le \sqrt[3]{\pi}$$`,
  raw`\(a < b \text{ and } 50\% \)`,
  raw`\[ f'(x) = \begin{cases} 1 & x > 0 \\[2pt] 0 & \text{if $x = 0$} \end{cases} \]`,
  raw`$$a \text{ if $b$}$$`,
  raw`\(\frac{{x}^2}{\text{mass}}\)`,
  raw`$$\begin{aligned}a&=1\\xyz&=2\end{aligned}$$`,
  raw`\begin{pmatrix} a&b\\c&d \end{pmatrix}`,
  raw`$\begin{array}{c|c} a & \\\hline b \end{array}$`,
  "\\begin{align*}\na &= b \\\\\nc &= d\n\\end{align*}",
])("the formula %s stays in one text node", (formula) => {
  expect(textNodesIn(shown(formula))).toEqual([formula]);
});

test("a formula that an older file has on several lines stays as it is", () => {
  const old = "<p>$$<br>\na^2<br>\n$$</p>";
  expect(inertHtml(old).text).toBe(old);
});

test.each([
  raw`$$\href{javascript:void(0)}{x_1}$$`,
  raw`$\style{position:fixed}{x}$`,
  raw`$\color{red}{x}$`,
  raw`$\unicode[a;color:red]{x41}$`,
  raw`$\def\R{wrong}$`,
  raw`$\cancel[mathbackground=red]{x}$`,
  raw`$\require{html}$`,
  raw`$x \tag{1}$`,
  raw`\eqref{first}`,
  raw`$\hspace{-99em}$`,
  raw`$a \\[-99em] b$`,
  raw`$a \\[99em] b$`,
  raw`$\begin{array}{p{999em}} a \end{array}$`,
  raw`$\text{\$\$\\href\{a\}\{b\}\$\$}$`,
  raw`$\ownMacro$`,
  raw`$<tex-html><b>a</b></tex-html>$`,
  "$x{{ alert(1) }}$",
  raw`$x}$`,
  `$${"\\sqrt{".repeat(13)}x${"}".repeat(13)}$`,
  `$${"x+".repeat(1500)}y$`,
  "It costs $5 or $6",
  "`$x$` in code",
])("%s has no dollar sign or backslash that a renderer could use", (text) => {
  const withSigns = textNodesIn(shown(text)).filter((node) => /[$\\]/.test(node));
  expect(withSigns.filter((node) => node.length > 1)).toEqual([]);
});

test("one price or percentage stays in one piece", () => {
  expect(textNodesIn(shown("It costs $5, or 20% more"))).toEqual(["It costs $5, or 20% more"]);
});

test("character references in an older file hide no command", () => {
  const html = inertHtml("<p>&dollar;&#36;&bsol;href{a}{b}&#x24;&#36</p>").text;
  expect(textNodesIn(html).slice(0, 4)).toEqual(["$", "$", "\\", "href"]);
});

test("harmless maths is drawn beside maths that is not", () => {
  expect(textNodesIn(shown(raw`$\href{a}{b}$, so $x^2$`)).at(-1)).toBe(", so $x^2$");
});

test.each([
  ["https://a.example/a_b?c=d&e#f", "https://a.example/a_b?c=d&e#f"],
  ["https://a.example/@me/caf%C3%A9", "https://a.example/@me/caf%C3%A9"],
  ["https://a.example/caf%E9", "https://a.example/caf%E9"],
  ["https://a.example/#/*__init__", "https://a.example/#/%2A_%5Finit_%5F"],
  ["https://[::1]/", "https://[::1]/"],
])("a link to %s leads to %s", (address, value) => {
  expect(hrefIn(shown(`[a](${address})`))).toEqual({ name: "href", value });
});

test("an address that no browser can open is no link", () => {
  expect(shown("[a](https://a.example:99999/)")).not.toContain("href");
});

test.each(["mermaid", "math", "latex", "chart", "unheard-of"])(
  "a block of %s has no class by which a script could find it",
  (language) => {
    expect(shown(`\`\`\`${language}\na\n\`\`\``)).toBe("<pre><code>a\n</code></pre>");
  },
);

test("a block in a programming language keeps its class, for the site's highlighter", () => {
  expect(shown("```Haskell\na\n```")).toContain('<code class="language-Haskell">');
});
