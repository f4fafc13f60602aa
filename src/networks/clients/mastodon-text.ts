import { Parser } from "htmlparser2";
import type { Piece } from "./network.ts";

const BLOCKS = /^(p|div|pre|blockquote|ul|ol|h[1-6])$/;
/** Struck-out text is put between `~~`, or it would read as if it were meant. */
const STRUCK = /^(del|s)$/;

/** Turns a Mastodon post's HTML into plain text and links. The parts of a link that Mastodon hides are kept. */
export function piecesOf(html: string): Piece[] {
  const pieces: Piece[] = [];
  let link: { text: string; address: string } | undefined;
  let quoteDepth = 0;
  let itemNumber: number | undefined;
  let isNewParagraph = true;

  function add(piece: Piece): void {
    // A quotation is marked with "> ", or it would pass for the writer's own words.
    if (isNewParagraph && quoteDepth > 0) pieces.push("> ");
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
      if (name === "ol" || name === "ul") itemNumber = name === "ol" ? 1 : undefined;
      if (name === "li") pieces.push(itemNumber ? `\n${itemNumber++}. ` : "\n• ");
      if (STRUCK.test(name)) add("~~");
      if (name === "blockquote") quoteDepth++;
      if (BLOCKS.test(name)) endParagraph();
    },
    ontext(text) {
      if (link) link.text += text;
      else if (text.trim() || !isNewParagraph) add(text);
    },
    onclosetag(name) {
      if (name === "a") link = undefined;
      if (STRUCK.test(name)) pieces.push("~~");
      if (name === "blockquote") quoteDepth--;
      if (BLOCKS.test(name)) endParagraph();
    },
  });
  parser.end(html);
  return pieces;
}
