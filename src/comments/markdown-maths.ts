import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";

/* Maths stays as it was typed, and in one piece, for the site's own KaTeX or MathJax to find. */

/** Each ends at the next delimiter of its kind, so none is tried twice on the same text. */
const DELIMITED = [
  /\$\$[^$`]+\$\$/y,
  /\\\((?:[^\\`]|\\[^()])*\\\)/y,
  /\\\[(?:[^\\`]|\\[^[\]])*\\\]/y,
  // As in Pandoc: “$5 or $6” and “$5, or US$6” are prices.
  /\$(?![\s$])(?:[^$`\\\n]|\\[^`\n])+(?<!\s)\$(?!\d)/y,
];
/** With spaces inside its dollar signs, it takes more to tell it from prices. */
const SPACED = /\$ [^$`\n]+ \$(?!\d)/y;
const LOOKS_LIKE_TEX = /\\[a-z]{2}|[_^]\{|\b[a-z][_^]\w/i;

/** An address between two prices, or words and numbers in escaped brackets, such as \[sic\]. */
const ONLY_LOOKS_LIKE_MATHS = /:\/\/|^\\\[(?:\d+|\p{L}{3}[\p{L}\d ,.'’]*)\\\]$/u;

const MOST_LINES = 100;

export function mathsAsTyped({ inline, block }: MarkdownIt): void {
  inline.ruler.after("text", "maths", inlineMaths);
  block.ruler.after("list", "maths", mathsOnManyLines, { alt: ["paragraph"] });
}

function inlineMaths(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state;
  if (src[pos] !== "$" && src[pos] !== "\\") return false;
  const at = (pattern: RegExp): string =>
    Object.assign(pattern, { lastIndex: pos }).exec(src)?.[0] ?? "";
  const spaced = at(SPACED);
  const maths = LOOKS_LIKE_TEX.test(spaced) ? spaced : DELIMITED.map(at).find(Boolean);
  if (!maths || pos + maths.length > posMax || ONLY_LOOKS_LIKE_MATHS.test(maths)) return false;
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
  const opening = textOn(first);
  const isOpen = (start: string, close: string): boolean =>
    (opening.startsWith(start) || opening.endsWith(start)) &&
    opening.split(start).length === 2 &&
    (start === close || !opening.includes(close));
  const close = isOpen("$$", "$$") ? "$$" : isOpen("\\[", "\\]") && "\\]";
  if (!close) return false;

  let last = first + 1;
  const goesOn = (): boolean =>
    last < Math.min(end, first + MOST_LINES) && textOn(last) !== "" && !textOn(last).includes("`");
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
