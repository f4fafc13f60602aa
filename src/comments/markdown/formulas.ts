/* Finds maths in TeX's notation, and tells it from dollar signs that are only prices. */

/** The start of a TeX environment that KaTeX or MathJax find with no delimiters around it. */
export const ENVIRONMENT =
  /\\begin\{((?:equation|eqnarray|align|alignat|aligned|gather|multline|array|cases|[pbvBV]?matrix)\*?)\}/;

/** The rest of it, to its `\end`, with no backtick (`\x60`) or other `\begin` of its name (`\1`) on the way. */
const ENVIRONMENT_REST = String.raw`(?:(?!\\(?:begin|end)\{\1\})[^\x60])*\\end\{\1\}`;

/** The ways to delimit a formula. None runs past its next delimiter, so that matching takes linear time. */
const DELIMITED = [
  /(?<!\$)\$\$[^$`](?:[^$`]|\$(?!\$))*\$\$(?!\$)/y, // $$…$$
  new RegExp(ENVIRONMENT.source + ENVIRONMENT_REST, "y"), // \begin{…}…\end{…}
  /\\\((?:[^\\`]|\\[^()])*\\\)/y, // \(…\)
  /\\\[(?:[^\\`]|\\[^[\]])*\\\]/y, // \[…\]
  // $…$, with no space just inside and no digit after. As in Pandoc, “$5 or $6” and “$5, or US$6” are prices.
  /\$(?![\s$])(?:[^$`\\\n]|\\[^`\n])+(?<!\s)\$(?!\d)/y,
];
/** `$ … $`, with spaces inside. It counts as maths only if it looks like TeX, or has variables and no words. */
const SPACED = /\$ [^$`\n]+ \$(?!\d)/y;
/** A command such as `\frac`, or a subscript or superscript such as `x_1` or `^{`. */
const LOOKS_LIKE_TEX = /\\[a-z]{2}|[_^]\{|\b[a-z][_^]\w/i;

/** A URL between two prices, or words and numbers in escaped brackets, such as \[sic\]. */
const ONLY_LOOKS_LIKE_MATHS = /:\/\/|^\\\[(?:\d+|\p{L}{3}[\p{L}\d ,.'’]*)\\\]$/u;

const TWO_WORDS = /\p{L}{3} \p{L}{2}|\p{L}{2} \p{L}{3}/u;

/** Returns the formula that begins at this position, with its delimiters, or undefined if none does. */
export function formulaAt(text: string, position: number): string | undefined {
  if (text[position] !== "$" && text[position] !== "\\") return undefined;
  const matchHere = (pattern: RegExp): string =>
    Object.assign(pattern, { lastIndex: position }).exec(text)?.[0] ?? "";
  const spaced = matchHere(SPACED);
  const isSpacedMaths = LOOKS_LIKE_TEX.test(spaced) || hasVariablesAndNoWords(spaced);
  const formula = isSpacedMaths ? spaced : DELIMITED.map(matchHere).find(Boolean);
  if (!formula || ONLY_LOOKS_LIKE_MATHS.test(formula)) return undefined;
  return isProseBetweenPrices(formula) ? undefined : formula;
}

function hasVariablesAndNoWords(text: string): boolean {
  return /[a-z]/i.test(text) && !/\p{L}{2}/u.test(text);
}

function isProseBetweenPrices(text: string): boolean {
  const isOnOneLine = !text.includes("\n");
  return text.startsWith("$") && isOnOneLine && TWO_WORDS.test(text) && !LOOKS_LIKE_TEX.test(text);
}
