import escapeHtml from "escape-html";
import { cleanLine, fill, printable } from "../base/text.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { cleanSource } from "../comments/source.ts";
import type { Labels } from "../render/languages/en.ts";
import { addressesIn, wordsOf, type Piece, type Reply } from "./clients/network.ts";

/* A comment is Markdown, and a reply is not: its asterisks and brackets must show as they did there. */

export function markdownOf({ contentWarning, text, attachments }: Reply, labels: Labels): string {
  const warning = cleanLine(contentWarning ?? "");
  const inText = addressesIn(text);
  const links = attachments
    .filter(({ address }) => !inText.includes(address))
    .map(({ address, description = "" }) => {
      const words = [labels.attachment, cleanLine(description)].filter(Boolean).join(": ");
      return ["\n\n", { text: words, address }];
    });
  const opening = warning && `${fill(labels.contentWarning, { text: warning })}\n\n`;
  return paragraphsOf([opening, ...text, ...links.flat()])
    .map(asShown)
    .join("\n\n");
}

/** In each, text and links take turns, beginning and ending with text. */
function paragraphsOf(pieces: Piece[]): Piece[][] {
  const paragraphs: Piece[][] = [];
  let [paragraph, text]: [Piece[], string] = [[], ""];
  function endText(): void {
    const [first = "", ...others] = printable(text).split(/\n\s*\n/);
    paragraph.push(first);
    for (const other of others) {
      paragraphs.push(paragraph);
      paragraph = [other];
    }
    text = "";
  }
  for (const piece of pieces) {
    const address = typeof piece === "object" && cleanSource(piece.address);
    if (typeof piece === "object" && address) {
      endText();
      paragraph.push({ text: cleanLine(piece.text) || address, address });
    } else text += wordsOf([piece]);
  }
  endText();
  return [...paragraphs, paragraph].filter((one) => wordsOf(one).trim());
}

type Spelling = (text: string) => string;

const asItIs: Spelling = (text) => text;

const escaped: Spelling = (text) =>
  text.replace(/[*_`~]|\](?=\()|^[>+-]|(?<=^\d{1,9})[.)](?= )/gm, "\\$&");

const asCode: Spelling = (text) =>
  text.replace(/\S.*/g, (line) => {
    const longest = line.split(/[^`]+/).reduce((most, run) => Math.max(most, run.length), 0);
    const ticks = "`".repeat(longest + 1);
    return `${ticks} ${line} ${ticks}`;
  });

/** Postbag's Markdown takes backslashes and maths as they are typed, so nothing in those can be escaped. */
const mixed: Spelling = (text) =>
  text
    .split(/(\s+)/)
    .map((word) => (/[\\$<]/.test(word) ? asCode(word) : escaped(word)))
    .join("");

/** The plainest spelling that shows every character, since the moderator may have to edit it. */
function asShown(paragraph: Piece[]): string {
  const unspaced = (text: string): string => text.replace(/\s/g, "").replaceAll("&#39;", "'");
  const wanted = unspaced(escapeHtml(wordsOf(paragraph)));
  const shows = (markdown: string): boolean =>
    unspaced(renderMarkdown(markdown).replace(/<[^<>]*>/g, "")) === wanted;
  const plain = [asItIs, escaped, mixed].map((spell) => spelt(paragraph, spell));
  return plain.find(shows) ?? spelt(paragraph, asCode);
}

function spelt(paragraph: Piece[], spell: Spelling): string {
  const parts = paragraph.map((piece) => {
    if (typeof piece === "string") return spell(piece);
    const { text, address } = piece;
    const target = address.replaceAll("(", "%28").replaceAll(")", "%29").replaceAll("\\", "%5C");
    return text === target ? `<${target}>` : `[${spell(text)}](${target})`;
  });
  // Markdown would drop a line's indentation, or take it for code.
  return parts
    .join("")
    .trim()
    .replace(/^ {2,}/gm, (spaces) => "\u00a0".repeat(spaces.length));
}
