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
