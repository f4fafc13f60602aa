import { DRAWING_COMMANDS } from "./tex-commands.ts";

/** Past these limits, a maths renderer could overflow its stack, and leave the post's own maths undrawn. */
const [MAX_LENGTH, MAX_DEPTH] = [3000, 12];

/** TeX commands that are harmless only with these arguments, since other arguments can be lengths or styles. */
const WITH_KNOWN_ARGUMENTS = [
  /\\(?:begin|end)\{(?:equation|eqnarray|align|aligned|gather|gathered|multline|split)\*?\}/g,
  /\\(?:begin|end)\{(?:d?cases|(?:[pbvBV]|small)?matrix)\}/g,
  /\\begin\{array\}\s?\{[lcr| ]{1,40}\}|\\end\{array\}/g,
  /\\begin\{align(?:ed)?at\*?\}\{\d\}|\\end\{align(?:ed)?at\*?\}/g,
  /(?<!\\)\\[bx]?cancel(?=\{)/g,
];

/** Matches a TeX line break, `\\`, alone or with a small gap such as `\\[6pt]`. */
const LINE_BREAK = /\\\\(?:\[(?:\d\d?pt|(?:\d|\d?\.\d\d?)(?:mm|ex|em))\]|(?!\*?\[))/y;

const TEXT_COMMAND = /\\(?:text|mbox|operatorname)/;
const PLAIN_WORDS = /(\\(?:text|mathrm|operatorname)\{)[a-z ]+(?=\})/gi;

/** TeX's comment and macro characters, and markers that other programs act on. No formula needs them. */
const FORBIDDEN = /(?<!\\)[%#]|@|__|\/\*|<\//;

/** Whether a commenter's TeX formula is safe: KaTeX and MathJax, however configured, can only draw it. */
export function isHarmless(formula: string): boolean {
  if (formula.length > MAX_LENGTH || FORBIDDEN.test(formula) || couldBeTemplate(formula))
    return false;
  const unchecked = WITH_KNOWN_ARGUMENTS.reduce((tex, safe) => tex.replace(safe, " "), formula);
  let depth = 0;
  // Each token is a brace, or a command: a name after one or two backslashes, or any escaped character.
  for (const { 0: token, index } of unchecked.matchAll(/\\\\?[a-zA-Z]+|\\[^]|[{}]/g)) {
    if (token === "{") depth++;
    else if (token === "}") depth--;
    else if (!onlyDraws(token, unchecked, index)) return false;
    if (depth < 0 || depth > MAX_DEPTH) return false;
  }
  return depth === 0;
}

/** Whether the command at `position` is on the allow-list, or is a space, an escaped sign or a line break. */
function onlyDraws(command: string, formula: string, position: number): boolean {
  const name = command.replaceAll("\\", "");
  const isLineBreak = command.startsWith("\\\\");
  if (!isLineBreak) return DRAWING_COMMANDS.has(name) || /^[\s,:;!|{}()[\]$%&#_]$/.test(name);
  // Here `name` is the letters that follow a line break, as in `\\href`. Inside \text, the two backslashes
  // are drawn as one, so a second pass of the renderer would find the command `\href`.
  const hidesCommand = name.length > 2 && !DRAWING_COMMANDS.has(name) && TEXT_COMMAND.test(formula);
  LINE_BREAK.lastIndex = position;
  return !hidesCommand && LINE_BREAK.test(formula);
}

/**
 * Whether a template engine could run what is between `{{` and `}}`. Maths has double braces too, as in
 * `\frac{{a}^2}{b}`, so this looks for what code needs: a `[`, or a name of three letters or more.
 */
function couldBeTemplate(formula: string): boolean {
  const [start, end] = [formula.indexOf("{{"), formula.lastIndexOf("}}")];
  if (start < 0 || end <= start) return false;
  const inBraces = formula.slice(start, end + 1).replace(PLAIN_WORDS, "$1");
  return /\[|(?<![\\a-z])[a-z]{3}/i.test(inBraces);
}
