import { Html } from "../../base/html.ts";
import { cleanLine, shorten } from "../../base/text.ts";

/**
 * The start of a comment's HTML, safe or not, with no markup. Entities stay as they are, so no
 * parser has to be loaded: with every `<` gone or escaped, the rest can only be text.
 */
export function excerptOf(source: string, characters: number): Html {
  const text = source.replace(/<\/(p|li|pre)>|<br[^<>]*>/gi, " ").replace(/<\/?[a-z][^<>]*>/gi, "");
  const start = shorten(cleanLine(text), characters).replace(/&#?\w*…$/, "…");
  return new Html(start.replaceAll("<", "&lt;"));
}

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/g;
const NOT_PROSE = /<(pre|code)\b[^]*?(?:<\/\1>|$)|<[^<>]*>|&\w+;|(@|https?:|www\.)[^\s<]+/g;

/**
 * The `dir` for a comment's HTML. Left to itself a browser goes by the first letter, which is often
 * that of a name, a link or some code. So where both directions occur, the prose's majority decides.
 */
export function directionOf(safeHtml: string): "auto" | "ltr" | "rtl" {
  if (safeHtml.search(RIGHT_TO_LEFT) < 0) return "auto";
  const words = safeHtml.replace(NOT_PROSE, " ").match(/[\p{L}\p{M}]+/gu) ?? [];
  const rightToLeft = words.filter((word) => word.search(RIGHT_TO_LEFT) >= 0).length;
  return rightToLeft > 0 && rightToLeft * 2 >= words.length ? "rtl" : "ltr";
}
