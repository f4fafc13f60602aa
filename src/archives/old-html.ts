import { cleanText } from "../base/text.ts";
import { sanitise } from "../comments/html/sanitise.ts";
import { withEmoticonsNamed } from "./emoticons.ts";
import type { Body } from "./old-comment.ts";

/** `page` is the old page's address, for relative links. */
export function fromHtml(source: string, page?: string): Body {
  const losses: string[] = [];
  const comment = sanitise(withEmoticonsNamed(cleanText(source)), {
    base: page && URL.canParse(page) ? page : undefined,
    onLoss: (what) => losses.push(what),
  });
  return losses.length > 0 ? { comment, losses } : { comment };
}
