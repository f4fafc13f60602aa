import { FAILSAFE_SCHEMA, loadAll, YAMLException } from "js-yaml";
import { printable } from "../../base/text.ts";

/** Parses YAML documents with every value as text, so `007` and `yes` survive. Aliases are never expanded. */
export function parseYaml(source: string): unknown[] {
  const text = printable(source);
  try {
    return load(text);
  } catch {
    try {
      return load(asStrictYaml(text));
    } catch (error) {
      if (!(error instanceof YAMLException && error.mark)) throw error;
      throw new Error(`line ${error.mark.line + 1}: ${error.reason}`, { cause: error });
    }
  }
}

function load(text: string): unknown[] {
  return loadAll(text, { schema: FAILSAFE_SCHEMA, json: true, maxAliases: 100 }).filter(Boolean);
}

/** Matches a line's indentation, with any list dashes, and then its key, with the colon and the space after. */
const KEY =
  /(?<indent> *(?:- +)*)(?<key>(?:[^\s"'#-][^\n:]*|"[\w-]+"|'[\w-]+'):(?:\s+(?=["'])|[ \t]+))/;
/** A type tag, which is dropped. `!binary` is not matched, since its value would then pass for text. */
const TYPE_TAG = /(?:!(?!!?binary)\S*[ \t]+)?/;
/** Matches a value in quotes, brackets or braces, which may span lines. */
const QUOTED = /(?<quoted>"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'|\[[^\]]*\]|\{[^}]*\})/;
const KEY_AND_VALUE = new RegExp(`${KEY.source}${TYPE_TAG.source}(?:${QUOTED.source})?`, "y");

/**
 * Rewrites YAML that Jekyll and Hugo accept and js-yaml does not. It indents the later lines of a quoted or
 * bracketed value, and drops type tags such as `!!timestamp`. Lines keep their numbers.
 */
function asStrictYaml(text: string): string {
  let result = "";
  for (let position = 0; position < text.length;) {
    KEY_AND_VALUE.lastIndex = position;
    const match = KEY_AND_VALUE.exec(text);
    const { indent = "", key = "", quoted = "" } = match?.groups ?? {};
    position += match?.[0].length ?? 0;
    let rest = restOfLine(text, position);
    // A value that starts with | or > is a block of text, whose lines are copied unchanged.
    if (match && !quoted && /^[|>]/.test(rest))
      rest += blockAt(text, position + rest.length, indent.length);
    result += indent + key + quoted.replaceAll("\n", `\n ${" ".repeat(indent.length)}`) + rest;
    position += rest.length;
  }
  return result;
}

/** Returns the lines from `start` on that are blank, or are indented further than the block's key. */
function blockAt(text: string, start: number, keyIndent: number): string {
  const firstLineOutside = new RegExp(String.raw`(?<=\n)[^\S\n]{0,${keyIndent}}\S`, "g");
  firstLineOutside.lastIndex = start;
  return text.slice(start, firstLineOutside.exec(text)?.index);
}

const restOfLine = (text: string, start: number): string =>
  text.slice(start, text.indexOf("\n", start) + 1 || text.length);
