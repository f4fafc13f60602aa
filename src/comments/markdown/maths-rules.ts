import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { ENVIRONMENT, formulaAt } from "./formulas.ts";

/* Maths stays as it was typed, and in one piece, for the site's own KaTeX or MathJax to find. */

const MAX_LINES = 100;

export function mathsAsTyped({ inline, block }: MarkdownIt): void {
  inline.ruler.after("text", "maths", inlineMaths);
  block.ruler.after("list", "maths", mathsOnManyLines, { alt: ["paragraph"] });
}

function inlineMaths(state: StateInline, silent: boolean): boolean {
  const maths = formulaAt(state.src, state.pos);
  if (!maths || state.pos + maths.length > state.posMax) return false;
  // No later rule looks for links in this kind of text.
  if (!silent) state.push("text_special", "", 0).content = maths;
  state.pos += maths.length;
  return true;
}

/** Makes one paragraph of it, though a line of it may begin like a list or a quote. */
function mathsOnManyLines(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const textOn = (line: number): string =>
    state.src
      .slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line])
      .trim();
  const close = closerOf(textOn(first));
  if (!close) return false;

  let last = first + 1;
  const goesOn = (): boolean =>
    last < Math.min(end, first + MAX_LINES) && textOn(last) !== "" && !textOn(last).includes("`");
  while (goesOn() && !textOn(last).includes(close)) last++;
  if (!goesOn()) return false;
  if (silent) return true;

  state.line = last + 1;
  state.push("paragraph_open", "p", 1);
  const content = state.getLines(first, state.line, state.blkIndent, false).trim();
  Object.assign(state.push("inline", "", 0), { content, children: [] });
  state.push("paragraph_close", "p", -1);
  return true;
}

/** What will end the maths that this line leaves open. */
function closerOf(line: string): string | undefined {
  const [begin, name = ""] = ENVIRONMENT.exec(line) ?? [];
  const pairs = [
    ["$$", "$$"],
    ["\\[", "\\]"],
    [begin, `\\end{${name}}`],
  ] as const;
  return pairs.find(
    ([start, close]) =>
      start !== undefined &&
      (line.startsWith(start) || line.endsWith(start)) &&
      line.split(start).length === 2 &&
      (start === close || !line.includes(close)),
  )?.[1];
}
