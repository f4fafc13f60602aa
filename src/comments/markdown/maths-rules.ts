import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { textOn } from "./block-rules.ts";
import { ENVIRONMENT, formulaAt } from "./formulas.ts";

/* A markdown-it plugin that keeps maths as typed and in one piece, for the site's KaTeX or MathJax to find. */

const MAX_LINES = 100;

/** Adds the rules. Each returns whether it matches here. With `silent` set, it must add no tokens. */
export function mathsAsTyped({ inline, block }: MarkdownIt): void {
  inline.ruler.after("text", "maths", inlineMaths);
  block.ruler.after("list", "maths", mathsOnManyLines, { alt: ["paragraph"] });
}

function inlineMaths(state: StateInline, silent: boolean): boolean {
  const maths = formulaAt(state.src, state.pos);
  if (!maths || state.pos + maths.length > state.posMax) return false;
  // No later rule looks for links in a "text_special" token.
  if (!silent) state.push("text_special", "", 0).content = maths;
  state.pos += maths.length;
  return true;
}

/** Makes one paragraph of a formula that spans lines, even if a line of it begins like a list or a quote. */
function mathsOnManyLines(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const closer = closerOf(textOn(state, first).trim());
  if (!closer) return false;

  // The closing delimiter must come before any blank line or backtick.
  let last = first + 1;
  for (; ; last++) {
    const text = last < Math.min(end, first + MAX_LINES) ? textOn(state, last).trim() : "";
    if (text === "" || text.includes("`")) return false;
    if (text.includes(closer)) break;
  }
  if (silent) return true;

  state.line = last + 1;
  state.push("paragraph_open", "p", 1);
  const content = state.getLines(first, state.line, state.blkIndent, false).trim();
  Object.assign(state.push("inline", "", 0), { content, children: [] });
  state.push("paragraph_close", "p", -1);
  return true;
}

/** If one formula opens at this line's start or end and is not closed on it, returns its closing delimiter. */
function closerOf(line: string): string | undefined {
  const opensWith = (opener: string): boolean =>
    (line.startsWith(opener) || line.endsWith(opener)) && line.split(opener).length === 2;
  if (opensWith("$$")) return "$$";
  if (opensWith("\\[") && !line.includes("\\]")) return "\\]";
  // ENVIRONMENT matches `\begin{name}`.
  const [begin, name = ""] = ENVIRONMENT.exec(line) ?? [];
  const end = `\\end{${name}}`;
  return begin && opensWith(begin) && !line.includes(end) ? end : undefined;
}
