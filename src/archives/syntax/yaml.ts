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

const KEY =
  /(?<indent> *(?:- +)*)(?<key>(?:[^\s"'#-][^\n:]*|"[\w-]+"|'[\w-]+'):(?:\s+(?=["'])|[ \t]+))/;
/** A type tag, which is dropped. `!binary` is not matched, since its value would then pass for text. */
const TYPE = /(?:!(?!!?binary)\S*[ \t]+)?/;
const QUOTED = /(?<quoted>"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'|\[[^\]]*\]|\{[^}]*\})/;
const KEY_AND_VALUE = new RegExp(`${KEY.source}${TYPE.source}(?:${QUOTED.source})?`, "y");

/**
 * Rewrites YAML that Jekyll and Hugo accept and js-yaml does not. It indents the later lines of a quoted or
 * bracketed value, and drops type tags such as `!!timestamp`. Lines keep their numbers.
 */
function asStrictYaml(text: string): string {
  let result = "";
  /** Inside a `|` or `>` block, whose lines are copied unchanged, this is the indentation of its key. */
  let blockIndent = Infinity;
  for (let position = 0; position < text.length;) {
    const line = text.slice(position, text.indexOf("\n", position) + 1 || undefined);
    if (line.trim() && line.search(/\S/) <= blockIndent) blockIndent = Infinity;
    KEY_AND_VALUE.lastIndex = position;
    const match = blockIndent === Infinity ? KEY_AND_VALUE.exec(text) : null;
    const { indent = "", key = "", quoted = "" } = match?.groups ?? {};
    const end = position + (match?.[0].length ?? 0);
    const rest = text.slice(end, text.indexOf("\n", end) + 1 || undefined);
    if (match && !quoted && /^[|>]/.test(rest)) blockIndent = indent.length;
    result += indent + key + quoted.replaceAll("\n", `\n ${" ".repeat(indent.length)}`) + rest;
    position = end + rest.length;
  }
  return result;
}
