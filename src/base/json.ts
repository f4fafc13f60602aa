import { messageOf } from "./problem.ts";

// JavaScript would round a long number, such as an id that another system left in a thread file. So
// `parseJson` turns such a number into a string with this prefix, and `formatJson` writes it back unchanged.
const ESCAPED_NUMBER_PREFIX = "\\u0000number:";
const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]{15,}(?:e[+-]?\d+)?/gi;

/** Parses JSON without rounding long numbers. A syntax error's message names the line. */
export function parseJson(text: string): unknown {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const line = text.slice(0, positionOfMistake(message, text)).split("\n").length;
    // The position or excerpt is cut from the message, since the line number replaces it.
    const cause = message.replace(/( in JSON)? at position.*|, (\.{3})?"[^]*/, "");
    throw new Error(`line ${line}: it is not valid JSON (${cause})`, { cause: error });
  }
  if (!mayBeRounded(parsed)) return parsed;
  const quoteNumber = (token: string): string =>
    token[0] === '"' ? token : `"${ESCAPED_NUMBER_PREFIX}${token}"`;
  return JSON.parse(text.replace(STRING_OR_LONG_NUMBER, quoteNumber));
}

/** Finds a syntax error's offset from Node.js's message. If that names no place, it is the text's end. */
function positionOfMistake(message: string, text: string): number {
  // A message may say `at position 12`, or `Unexpected token 'x', ..."excerpt"... is not valid JSON`.
  const [, isStartCut, excerpt] = /', (\.{3})?"([^]*)"(?:\.{3})? is not/.exec(message) ?? [];
  if (excerpt === undefined) return Number(/at position (\d+)/.exec(message)?.[1] ?? text.length);
  // An excerpt whose start is cut begins ten characters before the error.
  if (isStartCut) return text.indexOf(excerpt) + 10;
  const unexpectedToken = /'(.)'/s.exec(message)?.[1] ?? "";
  return text.indexOf(unexpectedToken);
}

function mayBeRounded(value: unknown): boolean {
  if (typeof value === "number") return !Number.isSafeInteger(value);
  if (Array.isArray(value)) return value.some(mayBeRounded);
  // Builds run this on every comment, so it avoids the array that `Object.values` would allocate.
  if (isRecord(value)) for (const key in value) if (mayBeRounded(value[key])) return true;
  return false;
}

/** Stringifies with `<` escaped, since a site's router may follow a link to JSON and treat it as a page. */
export function jsonWithoutTags(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

/** Formats indented JSON for a file, and restores the long numbers that `parseJson` turned into strings. */
export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(/(?<!\\)"\\u0000number:([-+.\deE]+)"/g, "$1")}\n`;
}

/** Returns a parsed string or number as text, and an empty string for any other value. */
export function textOf(value: unknown): string {
  if (typeof value === "number") return String(value);
  if (typeof value !== "string") return "";
  return value.startsWith("\0number:") ? value.slice("\0number:".length) : value;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
