import { Parser } from "htmlparser2";
import type { Piece } from "./network.ts";

const BLOCKS = /^(p|div|pre|blockquote|ul|ol|h[1-6])$/;
/** Unmarked, what is struck out would read as if it were meant. */
const STRUCK = /^(del|s)$/;

/** The text and links of a post that comes as HTML. Parts of a link that a page would hide are kept. */
export function piecesOf(html: string): Piece[] {
  const pieces: Piece[] = [];
  let link: { text: string; address: string } | undefined;
  let quotes = 0;
  let number: number | undefined;
  let isNewParagraph = true;

  function add(piece: Piece): void {
    // Without its mark, a quotation would pass for the writer's own words.
    if (isNewParagraph && quotes > 0) pieces.push("> ");
    isNewParagraph = false;
    pieces.push(piece);
  }

  function endParagraph(): void {
    pieces.push("\n\n");
    isNewParagraph = true;
  }

  const parser = new Parser({
    onopentag(name, { href }) {
      if (name === "a" && href) add((link = { text: "", address: href }));
      if (name === "br") pieces.push("\n");
      if (name === "ol" || name === "ul") number = name === "ol" ? 1 : undefined;
      if (name === "li") pieces.push(number ? `\n${number++}. ` : "\n• ");
      if (STRUCK.test(name)) add("~~");
      if (name === "blockquote") quotes++;
      if (BLOCKS.test(name)) endParagraph();
    },
    ontext(text) {
      if (link) link.text += text;
      else if (text.trim() || !isNewParagraph) add(text);
    },
    onclosetag(name) {
      if (name === "a") link = undefined;
      if (STRUCK.test(name)) pieces.push("~~");
      if (name === "blockquote") quotes--;
      if (BLOCKS.test(name)) endParagraph();
    },
  });
  parser.end(html);
  return pieces;
}
