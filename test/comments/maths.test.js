import escapeHtml from "escape-html";
import { expect, test } from "vitest";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";

const raw = String.raw;
const shown = (markdown) => renderMarkdown(markdown).replaceAll("'", "&#39;");

test.each([
  raw`$\bar{x}_{i} + \bar{y}_{j}$`,
  raw`Both $a*b$ and $c*d$, or $x_1$/$x_2$.`,
  raw`$$\sum_{i=1}^{n} a_i * b_i \\ \{x\}$$`,
  raw`So \(a_{1} * b_{2} * c\) and \[ x_{1} < y_{2} \]`,
  raw`$ \alpha_{i} * \beta_{j} $`,
  raw`$f'(x) = [a](b) ~~c~~ www.example.org$`,
  raw`$2*x_{1}*y_{2}$ costs $5`,
  "$$\na_{1}\n- b_{2}\n+ c\n> 0\n$$",
  "\\[\n1. \\cdot x_{1} \\\\[2pt]\n    y_{2}\n\\]",
  raw`$x_1 * y_1 * z for all x$`,
  "\\begin{align*}\na_{i} &= b \\\\\n- c_{j} &= \\begin{cases} d \\end{cases}\n\\end{align*}",
  "$$\\begin{align}\n- a_{i} * b * c\n\\end{align}$$",
])("%s stays as typed, in one piece", (maths) => {
  expect(shown(maths)).toBe(`<p>${escapeHtml(maths)}</p>`);
});

test("maths on lines of its own may follow a sentence, or stand in a quote", () => {
  expect(shown("So:\n$$\n- a\n$$")).toBe("<p>So:</p>\n<p>$$\n- a\n$$</p>");
  expect(shown("> $$\n> - a\n> $$")).toContain("<p>$$\n- a\n$$</p>");
});

test.each([
  ["It was $5, and is *now* $10.", "<em>now</em>"],
  ["Either $5 *or* US$6", "<em>or</em>"],
  ["5$ *or* 6$", "<em>or</em>"],
  ["From $ 5 *to* 10 $ a day", "<em>to</em>"],
  ["Costs $5 *per month* or 50$ a year", "<em>per month</em>"],
  ["Rated $$ by **some**, others say $$", "<strong>some</strong>"],
  ["$$$ *pricey* $$$", "<em>pricey</em>"],
  ["Set $HOME *and* $PATH", "<em>and</em>"],
  ["It is $5 with `grep a$`", "<code>grep a$</code>"],
  ["$5 at https://example.org/a$b", "<a href"],
  ["Cheap: $$\n\n*Dear*: $$$$", "<em>Dear</em>"],
  [raw`As in \[1\] \[sic\]`, "As in [1] [sic]"],
])("%j is not maths", (markdown, part) => {
  expect(shown(markdown)).toContain(part);
});
