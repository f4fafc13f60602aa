import { FAILSAFE_SCHEMA, loadAll, YAMLException } from "js-yaml";
import { printable } from "../../base/text.ts";

/** Every value is text, so `007` and `yes` stay what they are. Aliases are never expanded. */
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
/** Not `!binary`, whose value would pass for text. */
const TYPE = /(?:!(?!!?binary)\S*[ \t]+)?/;
const QUOTED = /(?<open>"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'|\[[^\]]*\]|\{[^}]*\})/;
const VALUE = new RegExp(`${KEY.source}${TYPE.source}(?:${QUOTED.source})?`, "y");

/**
 * The parsers of Jekyll and Hugo let a quoted or bracketed value go on at any indentation, and know
 * types such as `!!timestamp`. Lines keep their numbers.
 */
function asStrictYaml(text: string): string {
  let result = "";
  /** The indentation of the key whose `|` or `>` block is being passed, where a quote is text. */
  let blockAt = Infinity;
  for (let position = 0; position < text.length;) {
    const line = text.slice(position, text.indexOf("\n", position) + 1 || undefined);
    if (line.trim() && line.search(/\S/) <= blockAt) blockAt = Infinity;
    VALUE.lastIndex = position;
    const match = blockAt === Infinity ? VALUE.exec(text) : null;
    const { indent = "", key = "", open = "" } = match?.groups ?? {};
    const end = position + (match?.[0].length ?? 0);
    const rest = text.slice(end, text.indexOf("\n", end) + 1 || undefined);
    if (match && !open && /^[|>]/.test(rest)) blockAt = indent.length;
    result += indent + key + open.replaceAll("\n", `\n ${" ".repeat(indent.length)}`) + rest;
    position = end + rest.length;
  }
  return result;
}
