/* Finds maths in TeX's notation, and tells it from dollar signs that are only prices. */

/** The start of a TeX environment that KaTeX or MathJax find with no delimiters around it. */
export const ENVIRONMENT =
  /\\begin\{((?:equation|eqnarray|align|alignat|aligned|gather|multline|array|cases|[pbvBV]?matrix)\*?)\}/;

/** The rest of such an environment, up to its `\end`. `\1` is its name, and `\x60` is a backtick. */
const ENVIRONMENT_REST = String.raw`(?:(?!\\(?:begin|end)\{\1\})[^\x60])*\\end\{\1\}`;

/** `$$…$$`, an environment, `\(…\)`, `\[…\]` and `$…$`. Each stops at its next delimiter, to stay linear. */
const DELIMITED = [
  /(?<!\$)\$\$[^$`](?:[^$`]|\$(?!\$))*\$\$(?!\$)/y,
  new RegExp(ENVIRONMENT.source + ENVIRONMENT_REST, "y"),
  /\\\((?:[^\\`]|\\[^()])*\\\)/y,
  /\\\[(?:[^\\`]|\\[^[\]])*\\\]/y,
  // As in Pandoc: “$5 or $6” and “$5, or US$6” are prices.
  /\$(?![\s$])(?:[^$`\\\n]|\\[^`\n])+(?<!\s)\$(?!\d)/y,
];
/** `$ … $`, with spaces inside. It counts as maths only if it looks like TeX, or has variables and no words. */
const SPACED = /\$ [^$`\n]+ \$(?!\d)/y;
const LOOKS_LIKE_TEX = /\\[a-z]{2}|[_^]\{|\b[a-z][_^]\w/i;

/** A URL between two prices, or words and numbers in escaped brackets, such as \[sic\]. */
const ONLY_LOOKS_LIKE_MATHS = /:\/\/|^\\\[(?:\d+|\p{L}{3}[\p{L}\d ,.'’]*)\\\]$/u;

const TWO_WORDS = /\p{L}{3} \p{L}{2}|\p{L}{2} \p{L}{3}/u;

/** Returns the formula that begins at this position, with its delimiters, or undefined if none does. */
export function formulaAt(text: string, position: number): string | undefined {
  if (text[position] !== "$" && text[position] !== "\\") return undefined;
  const matchOf = (pattern: RegExp): string =>
    Object.assign(pattern, { lastIndex: position }).exec(text)?.[0] ?? "";
  const spaced = matchOf(SPACED);
  const isMaths = LOOKS_LIKE_TEX.test(spaced) || hasVariablesAndNoWords(spaced);
  const formula = isMaths ? spaced : DELIMITED.map(matchOf).find(Boolean);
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
