import escapeHtml from "escape-html";
import { cleanLine, fill, printable } from "../base/text.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { cleanSource } from "../comments/source.ts";
import type { Labels } from "../render/languages/en.ts";
import { urlsIn, wordsOf, type Piece, type Reply } from "./clients/network.ts";

/** Converts a reply from Mastodon or Bluesky to Markdown. It is plain text, so `*` and `[` must stay visible. */
export function markdownOf({ contentWarning, text, attachments }: Reply, labels: Labels): string {
  const warning = cleanLine(contentWarning ?? "");
  const urlsInText = urlsIn(text);
  const links = attachments
    .filter(({ address }) => !urlsInText.includes(address))
    .map(({ address, description = "" }) => {
      const words = [labels.attachment, cleanLine(description)].filter(Boolean).join(": ");
      return ["\n\n", { text: words, address }];
    });
  const opening = warning && `${fill(labels.contentWarning, { text: warning })}\n\n`;
  const paragraphs = paragraphsOf([opening, ...text, ...links.flat()]);
  return paragraphs.map(plainestMarkdown).join("\n\n");
}

/** Splits at blank lines. In each paragraph, text and links alternate, beginning and ending with text. */
function paragraphsOf(pieces: Piece[]): Piece[][] {
  const paragraphs: Piece[][] = [[]];
  let pendingText = "";
  function flushText(): void {
    const [continuation = "", ...newParagraphs] = printable(pendingText).split(/\n\s*\n/);
    paragraphs.at(-1)?.push(continuation);
    for (const text of newParagraphs) paragraphs.push([text]);
    pendingText = "";
  }
  for (const piece of pieces) {
    // A link whose URL is not safe counts as text.
    const address = typeof piece === "object" && cleanSource(piece.address);
    if (typeof piece === "object" && address) {
      flushText();
      paragraphs.at(-1)?.push({ text: cleanLine(piece.text) || address, address });
    } else pendingText += wordsOf([piece]);
  }
  flushText();
  return paragraphs.filter((paragraph) => wordsOf(paragraph).trim());
}

/** One way to keep Markdown from reading text as syntax. `plainestMarkdown` tries the four in turn. */
type Escaper = (text: string) => string;

const unescaped: Escaper = (text) => text;

/** Emphasis and code marks, the `]` of `](`, and what starts a quotation, a list or a numbered list. */
const MARKDOWN_SYNTAX = /[*_`~]|\](?=\()|^[>+-]|(?<=^\d{1,9})[.)](?= )/gm;
const backslashed: Escaper = (text) => text.replace(MARKDOWN_SYNTAX, "\\$&");

/** Wraps each line in a code span, whose delimiter is longer than any run of backticks in the line. */
const asCode: Escaper = (text) =>
  text.replace(/\S.*/g, (line) => {
    const longest = line.split(/[^`]+/).reduce((most, run) => Math.max(most, run.length), 0);
    const ticks = "`".repeat(longest + 1);
    return `${ticks} ${line} ${ticks}`;
  });

/** A backslash cannot escape `\`, `$` or `<` in Postbag's Markdown, so words that have one become code spans. */
const mixed: Escaper = (text) =>
  text.replace(/\S+/g, (word) => (/[\\$<]/.test(word) ? asCode(word) : backslashed(word)));

/** Returns the least escaped Markdown that still shows every character, since a moderator may edit it. */
function plainestMarkdown(paragraph: Piece[]): string {
  // The two sides are compared as escaped HTML, without tags or white space, and with apostrophes spelt alike.
  const normalised = (html: string): string => html.replace(/\s/g, "").replaceAll("&#39;", "'");
  const original = normalised(escapeHtml(wordsOf(paragraph)));
  const showsAll = (markdown: string): boolean =>
    normalised(renderMarkdown(markdown).replace(/<[^<>]*>/g, "")) === original;
  const candidates = [unescaped, backslashed, mixed].map((escape) => toMarkdown(paragraph, escape));
  return candidates.find(showsAll) ?? toMarkdown(paragraph, asCode);
}

function toMarkdown(paragraph: Piece[], escape: Escaper): string {
  const parts = paragraph.map((piece) => {
    if (typeof piece === "string") return escape(piece);
    const { text, address } = piece;
    const target = address.replaceAll("(", "%28").replaceAll(")", "%29").replaceAll("\\", "%5C");
    return text === target ? `<${target}>` : `[${escape(text)}](${target})`;
  });
  const markdown = parts.join("").trim();
  // Indentation becomes no-break spaces, since Markdown would drop it or take the line for code.
  return markdown.replace(/^ {2,}/gm, (spaces) => "\u00a0".repeat(spaces.length));
}
