import fc from "fast-check";
import { expect, test } from "vitest";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";
import { markdownOf } from "../../src/networks/as-markdown.ts";
import { piecesIn } from "../../src/networks/clients/bluesky-text.ts";
import { piecesOf } from "../../src/networks/clients/mastodon-text.ts";
import { en } from "../../src/render/languages/en.ts";
import { dom } from "../support/dom.js";

const markdownFor = (text) => markdownOf({ text, attachments: [] }, en);
const shown = (markdown) => dom(`<div>${renderMarkdown(markdown)}</div>`).querySelector("div");

test.each([
  ["It's plain, 2*3 & <b>", "It's plain, 2*3 & <b>"],
  ["*waves* at __init__", String.raw`\*waves\* at \_\_init\_\_`],
  ["- one\n1. two\n> three", "\\- one\n1\\. two\n\\> three"],
  ["[not a link](/here) `x`", "[not a link\\](/here) \\`x\\`"],
  [String.raw`*shrug* C:\*.txt`, String.raw`\*shrug\* ${"`"} C:\*.txt ${"`"}`],
  ["if a:\n    b", "if a:\n\u00a0\u00a0\u00a0\u00a0b"],
])("%j is written %j", (text, markdown) => {
  expect(markdownFor([text])).toBe(markdown);
});

test.each([
  ["<p>One<br>two</p><p>Three</p>", "One\ntwo\n\nThree"],
  ["<blockquote><p>Theirs</p></blockquote><p>Mine</p>", "\\> Theirs\n\nMine"],
  ["<ol><li><del>a</del></li><li>b</li></ol>", "1\\. \\~\\~a\\~\\~\n2\\. b"],
  ["<ul><li>a</li><li>b</li></ul>", "• a\n• b"],
  ['<a href="javascript:alert(1)">Text</a>', "Text"],
  ['<a href="https://a.example/@b">@<span>b</span></a> Hi', "[@b](https://a.example/@b) Hi"],
])("the HTML %j is written %j", (html, markdown) => {
  expect(markdownFor(piecesOf(html))).toBe(markdown);
});

test("every character of any text is shown, and no markup is made of it", () => {
  const bits = fc.constantFrom(..."*_`~[]()\\$<>&#+-!.1a '\"\n".split(""), "\n\n", "```", "    ");
  const text = fc.array(bits, { maxLength: 12 }).map((some) => some.join(""));
  const link = text.map((words) => ({ text: `${words}x`, address: "https://a.example/(b)" }));
  const property = fc.property(fc.array(fc.oneof(text, text, link), { maxLength: 4 }), (pieces) => {
    const page = shown(markdownFor(pieces));
    const typed = pieces.map((piece) => piece.text ?? piece).join("");
    expect(page.textContent.replace(/\s/g, "")).toBe(typed.replace(/\s/g, ""));
    expect(page.querySelectorAll("a")).toHaveLength(pieces.filter((one) => one.address).length);
  });
  fc.assert(property, { numRuns: 2000, seed: 1 });
});

test("a range that overlaps another, or cuts a character in half, loses no text", () => {
  const facet = (byteStart, byteEnd) => ({
    index: { byteStart, byteEnd },
    features: [{ uri: "https://a.example/" }],
  });
  const pieces = piecesIn({ text: "🪁 abc d", facets: [facet(6, 99), facet(1, 3), facet(5, 8)] });
  expect(pieces).toEqual(["🪁 ", { text: "abc", address: "https://a.example/" }, " d"]);
});
