import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";

/* Maths stays as it was typed, and in one piece, for the site's own KaTeX or MathJax to find. */

/** Those that KaTeX and MathJax find with no delimiters around them. */
const ENVIRONMENT = /\\begin\{((?:equation|align|alignat|gather|multline)\*?)\}/;

/** Each ends at the next delimiter of its kind, so none is tried twice on the same text. */
const DELIMITED = [
  /(?<!\$)\$\$[^$`]+\$\$(?!\$)/y,
  new RegExp(
    String.raw`${ENVIRONMENT.source}(?:(?!\\(?:begin|end)\{\1\})[^\x60])*\\end\{\1\}`,
    "y",
  ),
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

const TWO_WORDS = /\p{L}{3} \p{L}{2}|\p{L}{2} \p{L}{3}/u;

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
  if (isProseBetweenPrices(maths)) return false;
  // No later rule looks for links in this kind of text.
  if (!silent) state.push("text_special", "", 0).content = maths;
  state.pos += maths.length;
  return true;
}

function isProseBetweenPrices(text: string): boolean {
  const isOnOneLine = !text.includes("\n");
  return text.startsWith("$") && isOnOneLine && TWO_WORDS.test(text) && !LOOKS_LIKE_TEX.test(text);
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
