import { Html } from "../../base/html.ts";
import { cleanLine, shorten } from "../../base/text.ts";

/**
 * Returns the start of a comment's HTML, safe or not, without its tags. Entities stay as they are, so no
 * parser has to be loaded: with every `<` gone or escaped, the rest can only be text.
 */
export function excerptOf(source: string, characters: number): Html {
  const text = source.replace(/<\/(p|li|pre)>|<br[^<>]*>/gi, " ").replace(/<\/?[a-z][^<>]*>/gi, "");
  // If the cut falls inside an entity, as in `&am…`, the broken entity is dropped.
  const start = shorten(cleanLine(text), characters).replace(/&#?\w*…$/, "…");
  return new Html(start.replaceAll("<", "&lt;"));
}

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/g;
/** Code, tags, entities, mentions and URLs. */
const NOT_PROSE = /<(pre|code)\b[^]*?(?:<\/\1>|$)|<[^<>]*>|&\w+;|(@|https?:|www\.)[^\s<]+/g;

/**
 * Chooses the `dir` attribute for a comment's HTML. A browser would go by the first letter, which is often
 * in a name, a link or some code. So if any letter is right-to-left, the majority of the words decides.
 */
export function directionOf(safeHtml: string): "auto" | "ltr" | "rtl" {
  if (safeHtml.search(RIGHT_TO_LEFT) < 0) return "auto";
  const words = safeHtml.replace(NOT_PROSE, " ").match(/[\p{L}\p{M}]+/gu) ?? [];
  const rightToLeft = words.filter((word) => word.search(RIGHT_TO_LEFT) >= 0).length;
  return rightToLeft > 0 && rightToLeft * 2 >= words.length ? "rtl" : "ltr";
}
