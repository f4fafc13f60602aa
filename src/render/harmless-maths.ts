import { DRAWING_COMMANDS } from "./tex-commands.ts";

/** Past these, a renderer could run out of stack, and leave the post's own maths undrawn. */
const [MAX_LENGTH, MAX_DEPTH] = [3000, 12];

/** Commands that are harmless with these arguments alone, since others can be lengths or styles. */
const WITH_KNOWN_ARGUMENTS = [
  /\\(?:begin|end)\{(?:equation|eqnarray|align|aligned|gather|gathered|multline|split)\*?\}/g,
  /\\(?:begin|end)\{(?:d?cases|(?:[pbvBV]|small)?matrix)\}/g,
  /\\begin\{array\}\s?\{[lcr| ]{1,40}\}|\\end\{array\}/g,
  /\\begin\{align(?:ed)?at\*?\}\{\d\}|\\end\{align(?:ed)?at\*?\}/g,
  /(?<!\\)\\[bx]?cancel(?=\{)/g,
];

/** A line break, unless it asks for more than a small gap. */
const LINE_BREAK = /\\\\(?:\[(?:\d\d?pt|(?:\d|\d?\.\d\d?)(?:mm|ex|em))\]|(?!\*?\[))/y;

const HAS_TEXT = /\\(?:text|mbox|operatorname)/;
const PLAIN_WORDS = /(\\(?:text|mathrm|operatorname)\{)[a-z ]+(?=\})/gi;

/** TeX's own special characters, and markers for other programs. No formula needs them. */
const FOREIGN = /(?<!\\)[%#]|@|__|\/\*|<\//;

/** Whether KaTeX and MathJax, however they are set up, can do nothing with it but draw it. */
export function isHarmless(formula: string): boolean {
  if (formula.length > MAX_LENGTH || FOREIGN.test(formula) || couldBeTemplate(formula))
    return false;
  const rest = WITH_KNOWN_ARGUMENTS.reduce((text, known) => text.replace(known, " "), formula);
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(/\\\\?[a-zA-Z]+|\\[^]|[{}]/g)) {
    if (token === "{") depth++;
    else if (token === "}") depth--;
    else if (!isDrawing(token, rest, index)) return false;
    if (depth < 0 || depth > MAX_DEPTH) return false;
  }
  return depth === 0;
}

function isDrawing(command: string, formula: string, position: number): boolean {
  const name = command.replaceAll("\\", "");
  if (!command.startsWith("\\\\"))
    return DRAWING_COMMANDS.has(name) || /^[\s,:;!|{}()[\]$%&#_]$/.test(name);
  // Inside \text, two backslashes are drawn as one, and a second run would find a command there.
  const couldBeCommand = name.length > 2 && !DRAWING_COMMANDS.has(name) && HAS_TEXT.test(formula);
  LINE_BREAK.lastIndex = position;
  return !couldBeCommand && LINE_BREAK.test(formula);
}

/** Maths has double braces too, as in `\frac{{a}^2}{b}`. To run, code needs a name or an index. */
function couldBeTemplate(formula: string): boolean {
  const [start, end] = [formula.indexOf("{{"), formula.lastIndexOf("}}")];
  return (
    start >= 0 &&
    end > start &&
    /\[|(?<![\\a-z])[a-z]{3}/i.test(formula.slice(start, end + 1).replace(PLAIN_WORDS, "$1"))
  );
}
